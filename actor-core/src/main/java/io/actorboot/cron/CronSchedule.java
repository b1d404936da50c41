package io.actorboot.cron;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.cron.CronParser;
import io.actorboot.spi.CronDialect;
import java.time.ZonedDateTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A parsed cron expression, which calculates the times at which a job runs. This class is immutable.
 *
 * <p>An expression has five fields: minute, hour, day of month, month and day of week. Each field is {@code *} or a
 * list of values, ranges and steps, such as {@code 1,15}, {@code MON-FRI} or {@code 0-30/10}. Sunday is 0 or 7.
 *
 * <p>As the day of month, {@code L} is the last day of the month. As the day of week, {@code 5L} is the last Friday of
 * the month, and {@code 5#2} is the second Friday. If neither day field begins with {@code *}, a day needs to match
 * only one of the two fields.
 *
 * <p>The expressions {@code @hourly}, {@code @daily}, {@code @weekly}, {@code @monthly} and {@code @yearly} mean the
 * start of each hour, day, week, month and year.
 *
 * <p>In a Spring application, an expression may have six fields instead, of which the first is the seconds. Spring's
 * {@code CronExpression} parses such an expression, so it means the same as in {@code @Scheduled}.
 */
public final class CronSchedule {

    private final String expression;
    private final CronDialect.Times fields;

    private CronSchedule(String expression) {
        this.fields = CronParser.parseAnyDialect(expression);
        this.expression = String.join(" ", CronParser.words(expression));
    }

    /**
     * Parses a cron expression of up to 1,000 characters.
     *
     * @throws IllegalArgumentException if the expression is invalid. The exception's message names the field that is
     *     wrong.
     */
    public static CronSchedule parse(String expression) {
        return new CronSchedule(requireNonNull(expression, "expression"));
    }

    /**
     * Returns the first scheduled time after the given time, in the time zone of the given time. The result is empty if
     * there is no such time, as with a schedule for the 30th of February.
     *
     * <p>For an expression with five fields, a time that does not exist because of daylight saving is skipped. A time
     * that occurs twice because of daylight saving counts only once.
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

    /** Returns the expression, with a single space between its fields. */
    @Override
    public String toString() {
        return expression;
    }
}
