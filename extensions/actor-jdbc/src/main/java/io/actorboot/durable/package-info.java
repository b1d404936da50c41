/** Durable actors, reminders, the outbox and idempotent calls, which are all stored in the application's database. */
@NullMarked
package io.actorboot.durable;

import org.jspecify.annotations.NullMarked;
