package io.actorboot.internal.cron;

import io.actorboot.spi.CronDialect;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.Optional;

/**
 * A parsed cron expression. Each {@code long} is a bit set of the values that match, and Sunday is weekday 0.
 *
 * @param eitherDay whether a day needs to match only one of the two day fields
 */
public record CronFields(
        long minutes,
        long hours,
        long days,
        boolean lastDay,
        long months,
        long weekdays,
        long nthWeekdays,
        long lastWeekdays,
        boolean eitherDay)
        implements CronDialect.Times {

    /** After this long the calendar repeats itself. */
    private static final int CYCLE_YEARS = 400;

    static long nthWeekday(int week, int weekday) {
        return 1L << (week * 7 + weekday);
    }

    private static boolean has(long bits, int value) {
        return (bits & 1L << value) != 0;
    }

    @Override
    public Optional<ZonedDateTime> next(ZonedDateTime after) {
        LocalDate day = after.toLocalDate();
        int lastYear = Math.min(day.getYear() + CYCLE_YEARS, LocalDate.MAX.getYear() - 1);
        while (day.getYear() <= lastYear) {
            if (!has(months, day.getMonthValue())) {
                day = day.withDayOfMonth(1).plusMonths(1);
                continue;
            }
            Optional<ZonedDateTime> found = matches(day) ? firstOn(day, after) : Optional.empty();
            if (found.isPresent()) {
                return found;
            }
            day = day.plusDays(1);
        }
        return Optional.empty();
    }

    private boolean matches(LocalDate day) {
        int date = day.getDayOfMonth();
        int weekday = day.getDayOfWeek().getValue() % 7;
        boolean byDate = has(days, date) || (lastDay && date == day.lengthOfMonth());
        boolean byWeekday = has(weekdays, weekday)
                || (nthWeekdays & nthWeekday((date + 6) / 7, weekday)) != 0
                || (has(lastWeekdays, weekday) && date + 7 > day.lengthOfMonth());
        return eitherDay ? byDate || byWeekday : byDate && byWeekday;
    }

    private Optional<ZonedDateTime> firstOn(LocalDate day, ZonedDateTime after) {
        int from = day.equals(after.toLocalDate()) ? after.getHour() * 60 + after.getMinute() : 0;
        for (int minute = from; minute < 24 * 60; minute++) {
            if (has(hours, minute / 60) && has(minutes, minute % 60)) {
                LocalDateTime local = day.atTime(minute / 60, minute % 60);
                // When the clocks go forward, atZone moves a skipped time, and the check below rejects it. When they go
                // back, atZone takes the earlier of the two instants.
                ZonedDateTime time = local.atZone(after.getZone());
                if (time.toLocalDateTime().equals(local) && time.isAfter(after)) {
                    return Optional.of(time);
                }
            }
        }
        return Optional.empty();
    }
}
