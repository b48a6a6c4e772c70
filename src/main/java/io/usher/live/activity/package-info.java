/** What a tracked system has been doing lately, kept for the console. */
@NullMarked
package io.usher.live.activity;

import org.jspecify.annotations.NullMarked;
