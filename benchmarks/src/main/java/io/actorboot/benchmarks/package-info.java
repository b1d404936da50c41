/** The same scenarios on Actor Boot and on its peers. {@code Benchmarks} is the entry point. */
@NullMarked
package io.actorboot.benchmarks;

import org.jspecify.annotations.NullMarked;
