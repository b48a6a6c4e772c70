/**
 * What every policy shares: a scorer gives each server a cost, and a dispatcher takes the least. The subpackages
 * implement the policies.
 */
@NullMarked
package io.usher.policy;

import org.jspecify.annotations.NullMarked;
