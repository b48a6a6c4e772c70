/**
 * Optimal routing when only counts are known, as a Markov decision process (MDP) on a finite box of counts (2017
 * paper, sections 2.4 and 4).
 */
@NullMarked
package io.usher.value.countmdp;

import org.jspecify.annotations.NullMarked;
