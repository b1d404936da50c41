/** Jobs that run at the times of a crontab expression. */
@NullMarked
package io.actorboot.cron;

import org.jspecify.annotations.NullMarked;
