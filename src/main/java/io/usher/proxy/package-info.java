/** What proxies talk to: pick, completions as UDP log lines, and the configs that send both. */
@NullMarked
package io.usher.proxy;

import org.jspecify.annotations.NullMarked;
