/** The project generator: arguments become a {@code Blueprint}, which fills the templates. */
@NullMarked
package io.actorboot.cli.internal.generator;

import org.jspecify.annotations.NullMarked;
