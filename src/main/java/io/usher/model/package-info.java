/** What users and callers describe, as immutable types that are validated once. Each subpackage holds one part. */
@NullMarked
package io.usher.model;

import org.jspecify.annotations.NullMarked;
