/** What callers say about a job and the queues, and how it becomes the state that a policy reads. */
@NullMarked
package io.usher.model.request;

import org.jspecify.annotations.NullMarked;
