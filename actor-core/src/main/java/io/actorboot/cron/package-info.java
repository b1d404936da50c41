/** Jobs that run on a schedule, which is written as a cron expression. */
@NullMarked
package io.actorboot.cron;

import org.jspecify.annotations.NullMarked;
