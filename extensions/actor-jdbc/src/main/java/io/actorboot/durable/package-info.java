/** Durable state, reminders, the outbox and idempotent calls, on the application's own database. */
@NullMarked
package io.actorboot.durable;

import org.jspecify.annotations.NullMarked;
