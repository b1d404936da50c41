/** The command line. Its commands and options are a stable interface, but its classes are not. */
@NullMarked
package io.actorboot.cli.internal;

import org.jspecify.annotations.NullMarked;
