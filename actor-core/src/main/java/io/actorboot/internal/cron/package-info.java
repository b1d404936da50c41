/** Reads crontab expressions and runs jobs, on the public API and the SPI. */
@NullMarked
package io.actorboot.internal.cron;

import org.jspecify.annotations.NullMarked;
