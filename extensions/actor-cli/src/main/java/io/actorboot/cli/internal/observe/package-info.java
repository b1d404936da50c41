/** The standalone Observer, which is a Spring application with a hidden node. */
@NullMarked
package io.actorboot.cli.internal.observe;

import org.jspecify.annotations.NullMarked;
