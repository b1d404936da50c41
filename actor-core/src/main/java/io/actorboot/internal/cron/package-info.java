/** Parses crontab expressions and runs jobs. This package uses only the API and the SPI. */
@NullMarked
package io.actorboot.internal.cron;

import org.jspecify.annotations.NullMarked;
