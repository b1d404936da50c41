/** What is stored, and the workers that read and commit it in groups. Times are milliseconds since the epoch. */
@NullMarked
package io.actorboot.durable.internal.store;

import org.jspecify.annotations.NullMarked;
