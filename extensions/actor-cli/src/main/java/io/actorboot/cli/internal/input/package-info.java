/** Reads the files and secrets that the commands take from the user, and reports invalid input. */
@NullMarked
package io.actorboot.cli.internal.input;

import org.jspecify.annotations.NullMarked;
