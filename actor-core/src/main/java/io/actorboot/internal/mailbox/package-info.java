/** The queues of one process, and the flag that says whether it is scheduled. */
@NullMarked
package io.actorboot.internal.mailbox;

import org.jspecify.annotations.NullMarked;
