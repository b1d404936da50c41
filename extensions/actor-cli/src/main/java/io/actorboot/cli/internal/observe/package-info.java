/** The Observer on its own: a Spring application with a hidden node. */
@NullMarked
package io.actorboot.cli.internal.observe;

import org.jspecify.annotations.NullMarked;
