package io.actorboot.cron;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

/**
 * Compares the schedule with a reference that walks through every minute. Each expression is generated together with
 * its meaning, so the reference shares no parser with the product.
 */
@Tag("long")
class CronReferenceTest {

    /** They change by an hour, by half an hour, at midnight, by two hours, and by a whole day. */
    private static final List<String> ZONES = List.of(
            "Europe/Berlin",
            "America/New_York",
            "Australia/Lord_Howe",
            "America/Sao_Paulo",
            "America/Havana",
            "Antarctica/Troll",
            "Pacific/Apia");

    private record Part<T>(String text, Predicate<T> matches) {}

    @Property(seed = "20261221", tries = 1_500)
    void theScheduleAgreesWithTheReferenceAroundChangesOfTheClock(@ForAll long seed) {
        Random random = new Random(seed);
        ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
        Instant someDay = Instant.parse("2010-01-01T00:00:00Z").plus(Duration.ofDays(random.nextInt(8 * 365)));
        Instant change = zone.getRules().nextTransition(someDay).getInstant();
        boolean longRun = random.nextInt(10) == 0;
        Instant from = change.minusSeconds(random.nextInt(-2 * 3_600, (random.nextBoolean() ? 3 : 48) * 3_600));
        Instant to = from.plus(Duration.ofDays(longRun ? 70 : 4));
        Part<LocalDateTime> expression = expression(random, longRun);
        CronSchedule schedule = CronSchedule.parse(expression.text());

        List<Instant> actual = Stream.iterate(
                        schedule.next(from.atZone(zone)),
                        Optional::isPresent,
                        time -> schedule.next(time.orElseThrow()))
                .map(time -> time.orElseThrow().toInstant())
                .takeWhile(to::isAfter)
                .toList();

        assertThat(actual)
                .as("'%s' in %s after %s", expression.text(), zone, from)
                .isEqualTo(reference(expression.matches(), zone, from, to));
    }

    /** A minute fires if it matches and the wall clock has not shown it before. */
    private static List<Instant> reference(Predicate<LocalDateTime> matches, ZoneId zone, Instant from, Instant to) {
        List<Instant> times = new ArrayList<>();
        LocalDateTime latest = LocalDateTime.MIN;
        for (Instant at = from.minus(Duration.ofHours(3)).truncatedTo(ChronoUnit.MINUTES);
                at.isBefore(to);
                at = at.plusSeconds(60)) {
            LocalDateTime local = LocalDateTime.ofInstant(at, zone);
            if (local.isAfter(latest)) {
                latest = local;
                if (at.isAfter(from) && matches.test(local)) {
                    times.add(at);
                }
            }
        }
        return times;
    }

    private static Part<LocalDateTime> expression(Random random, boolean rareDays) {
        Part<LocalDateTime> minute =
                field(random, 4, () -> values(random, 0, 59, LocalDateTime::getMinute, String::valueOf));
        Part<LocalDateTime> hour = field(
                random,
                3,
                () -> values(random, 0, random.nextBoolean() ? -3 : 23, LocalDateTime::getHour, String::valueOf));
        Part<LocalDateTime> date = field(random, rareDays ? 3 : -3, () -> date(random));
        Part<LocalDateTime> month = field(
                random,
                -4,
                () -> values(random, 1, 12, LocalDateTime::getMonthValue, n -> name(random, n, Month.of(n))));
        Part<LocalDateTime> weekday = field(random, rareDays ? 3 : -3, () -> weekday(random));
        boolean either = !date.text().startsWith("*") && !weekday.text().startsWith("*");
        Predicate<LocalDateTime> day =
                either ? date.matches().or(weekday.matches()) : date.matches().and(weekday.matches());
        return new Part<>(
                Stream.of(minute, hour, date, month, weekday)
                        .map(Part::text)
                        .collect(Collectors.joining(" ".repeat(1 + random.nextInt(2)))),
                minute.matches().and(hour.matches()).and(month.matches()).and(day));
    }

    /** A star one time in {@code odds} or, if that is negative, all but one time in so many. Otherwise a list. */
    private static Part<LocalDateTime> field(Random random, int odds, Supplier<Part<LocalDateTime>> item) {
        if ((random.nextInt(Math.abs(odds)) == 0) == (odds > 0)) {
            return new Part<>("*", time -> true);
        }
        return Stream.generate(item)
                .limit(1 + random.nextInt(3))
                .reduce((one, other) -> new Part<>(
                        one.text() + "," + other.text(), one.matches().or(other.matches())))
                .orElseThrow();
    }

    /** A negative maximum keeps to the values up to it, which for hours are those in which clocks change. */
    private static Part<LocalDateTime> values(
            Random random, int min, int max, ToIntFunction<LocalDateTime> of, IntFunction<String> write) {
        int from = random.nextInt(min, Math.abs(max) + 1);
        int to = random.nextInt(from, Math.abs(max) + 1);
        int step = random.nextInt(1, 7);
        String range = write.apply(from) + "-" + write.apply(to);
        Part<Integer> part = switch (random.nextInt(4)) {
            case 0 -> new Part<>(write.apply(from), n -> n == from);
            case 1 -> new Part<>(range, n -> from <= n && n <= to);
            case 2 -> new Part<>(range + "/" + step, n -> from <= n && n <= to && (n - from) % step == 0);
            default -> new Part<>("*/" + step, n -> (n - min) % step == 0);
        };
        return new Part<>(part.text(), time -> part.matches().test(of.applyAsInt(time)));
    }

    private static Part<LocalDateTime> date(Random random) {
        return random.nextInt(4) == 0
                ? new Part<>("L", time -> time.plusDays(1).getDayOfMonth() == 1)
                : values(random, 1, 31, LocalDateTime::getDayOfMonth, String::valueOf);
    }

    private static Part<LocalDateTime> weekday(Random random) {
        int number = random.nextInt(8);
        DayOfWeek day = DayOfWeek.SUNDAY.plus(number);
        String text = name(random, number, day);
        int week = random.nextInt(1, 6);
        return switch (random.nextInt(5)) {
            case 0 -> new Part<>(text, time -> time.getDayOfWeek() == day);
            case 1 -> new Part<>(text + "L", time -> time.equals(time.with(TemporalAdjusters.lastInMonth(day))));
            case 2 ->
                new Part<>(
                        text + "#" + week,
                        time -> time.equals(time.with(TemporalAdjusters.dayOfWeekInMonth(week, day))));
            default ->
                values(
                        random,
                        0,
                        6,
                        time -> time.getDayOfWeek().getValue() % 7,
                        n -> name(random, n, DayOfWeek.SUNDAY.plus(n)));
        };
    }

    private static String name(Random random, int number, Enum<?> name) {
        String letters = name.name().substring(0, 3);
        return List.of(String.valueOf(number), letters, letters.toLowerCase(Locale.ROOT))
                .get(random.nextInt(3));
    }
}
