/** What all commands take from their user, and how they refuse it. */
@NullMarked
package io.actorboot.cli.internal.input;

import org.jspecify.annotations.NullMarked;
