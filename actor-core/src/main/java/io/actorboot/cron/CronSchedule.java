package io.actorboot.cron;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.cron.CronParser;
import io.actorboot.spi.CronDialect;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The times that a crontab expression stands for. Immutable.
 *
 * <p>The five fields are minute, hour, day of month, month and day of week. Each is a list of values, ranges and steps,
 * such as {@code 1,15}, {@code MON-FRI} or {@code 0-30/10}. Sunday is 0 or 7. {@code L} is the last day of the month,
 * {@code 5L} its last Friday and {@code 5#2} its second. If neither day field begins with {@code *}, a day that either
 * names matches. {@code @hourly}, {@code @daily}, {@code @weekly}, {@code @monthly} and {@code @yearly} stand for the
 * start of that period.
 *
 * <p>In a Spring application, an expression may have six fields instead. It then begins with the second, and Spring's
 * {@code CronExpression} reads it, so it means the same as in {@code @Scheduled}.
 */
public final class CronSchedule {

    private final String expression;
    private final CronDialect.Times fields;

    private CronSchedule(String expression) {
        this.fields = CronParser.parseAnyDialect(expression);
        this.expression = String.join(" ", CronParser.words(expression));
    }

    /**
     * Reads an expression of up to 1,000 characters.
     *
     * @throws IllegalArgumentException naming the field that is wrong
     */
    public static CronSchedule parse(String expression) {
        return new CronSchedule(requireNonNull(expression, "expression"));
    }

    /**
     * Returns the first time after the given one, in that one's zone, or nothing if there is none, as for the 30th of
     * February. With five fields, a time that daylight saving skips is left out, and a time that it repeats counts only
     * once.
     */
    public Optional<ZonedDateTime> next(ZonedDateTime after) {
        return fields.next(after);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof CronSchedule that && fields.equals(that.fields);
    }

    @Override
    public int hashCode() {
        return fields.hashCode();
    }

    /** Returns the expression, with single spaces. */
    @Override
    public String toString() {
        return expression;
    }
}
