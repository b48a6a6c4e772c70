/** Named systems: those in files, those stored through the API, and their revisions. */
@NullMarked
package io.usher.catalog;

import org.jspecify.annotations.NullMarked;
