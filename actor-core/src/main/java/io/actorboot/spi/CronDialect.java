package io.actorboot.spi;

import java.time.ZonedDateTime;
import java.util.Optional;
import java.util.ServiceLoader;

/** Reads the cron expressions that have six fields, which crontab lacks. It is found by {@link ServiceLoader}. */
public interface CronDialect {

    /** Throws {@link IllegalArgumentException} if the expression is not valid. */
    Times parse(String expression);

    /** The times that an expression stands for. Two of them are equal if they stand for the same times. */
    interface Times {

        /** Returns the first time after the given time, if there is one. */
        Optional<ZonedDateTime> next(ZonedDateTime after);
    }
}
