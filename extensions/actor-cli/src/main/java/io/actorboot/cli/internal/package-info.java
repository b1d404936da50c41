/** The command line. Its flags are promised, and none of its classes. */
@NullMarked
package io.actorboot.cli.internal;

import org.jspecify.annotations.NullMarked;
