/** Works out a farm from its own log: the servers, their workers and speeds, and the work in each job. */
@NullMarked
package io.usher.evaluation.farm;

import org.jspecify.annotations.NullMarked;
