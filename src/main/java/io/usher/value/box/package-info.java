/** Optimal routing on a finite box of counts (System D of Hyytiä, Righter and Samúelsson, 2017). */
@NullMarked
package io.usher.value.box;

import org.jspecify.annotations.NullMarked;
