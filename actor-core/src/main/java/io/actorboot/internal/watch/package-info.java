/** One mechanism for links, monitors and everything else that waits for a target to end. */
@NullMarked
package io.actorboot.internal.watch;

import org.jspecify.annotations.NullMarked;
