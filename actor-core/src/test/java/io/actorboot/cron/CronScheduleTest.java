package io.actorboot.cron;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronScheduleTest {

    private static List<String> next(String expression, String after, int count) {
        CronSchedule schedule = CronSchedule.parse(expression);
        return Stream.iterate(
                        ZonedDateTime.parse(after), time -> schedule.next(time).orElseThrow())
                .skip(1)
                .limit(count)
                .map(time -> time.toOffsetDateTime().toString())
                .toList();
    }

    /** The start is a Monday. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        * * * * *              | 2026-12-21T10:16Z | 2026-12-21T10:17Z
        15 10 * * *            | 2026-12-22T10:15Z | 2026-12-23T10:15Z
        0,20-40/10 11 * * *    | 2026-12-21T11:00Z | 2026-12-21T11:20Z
        */60 */24 * * *        | 2026-12-22T00:00Z | 2026-12-23T00:00Z
        50/5 * * * *           | 2026-12-21T10:50Z | 2026-12-21T10:55Z
        0 0 1 jan,Jul *        | 2027-01-01T00:00Z | 2027-07-01T00:00Z
        0 0 * * 0              | 2026-12-27T00:00Z | 2027-01-03T00:00Z
        0 0 * * 7              | 2026-12-27T00:00Z | 2027-01-03T00:00Z
        0 0 * * sat-sun        | 2026-12-26T00:00Z | 2026-12-27T00:00Z
        0 0 * * Friday         | 2026-12-25T00:00Z | 2027-01-01T00:00Z
        0 0 L 2 *              | 2027-02-28T00:00Z | 2028-02-29T00:00Z
        0 0 * * 5L             | 2026-12-25T00:00Z | 2027-01-29T00:00Z
        0 0 * * 5#2            | 2027-01-08T00:00Z | 2027-02-12T00:00Z
        0 0 23 * FRI           | 2026-12-23T00:00Z | 2026-12-25T00:00Z
        0 0 */2 * FRI          | 2026-12-25T00:00Z | 2027-01-01T00:00Z
        0 0 29 2 *             | 2028-02-29T00:00Z | 2032-02-29T00:00Z
        0 0 * 2 1#5            | 2044-02-29T00:00Z | 2072-02-29T00:00Z
        @hourly                | 2026-12-21T11:00Z | 2026-12-21T12:00Z
        @Daily                 | 2026-12-22T00:00Z | 2026-12-23T00:00Z
        @weekly                | 2026-12-27T00:00Z | 2027-01-03T00:00Z
        @monthly               | 2027-01-01T00:00Z | 2027-02-01T00:00Z
        @yearly                | 2027-01-01T00:00Z | 2028-01-01T00:00Z
        """)
    void eachFormGivesItsTimes(String expression, String first, String second) {
        assertThat(next(expression, "2026-12-21T10:15:30Z", 2)).containsExactly(first, second);
    }

    @Test
    void extraSpacesOfAnyKindAreFine() {
        CronSchedule spaced = CronSchedule.parse("  0\t 3\u00a0* *   *\r\n");

        assertThat(spaced).isEqualTo(CronSchedule.parse("0 3 * * *")).hasToString("0 3 * * *");
    }

    @Test
    void aTimeThatDaylightSavingSkipsDoesNotFireAndOneThatItRepeatsFiresOnce() {
        assertThat(next("30 2 * * *", "2027-03-27T00:00+01:00[Europe/Berlin]", 2))
                .containsExactly("2027-03-27T02:30+01:00", "2027-03-29T02:30+02:00");
        assertThat(next("30 2 * * *", "2027-10-31T00:00+02:00[Europe/Berlin]", 2))
                .containsExactly("2027-10-31T02:30+02:00", "2027-11-01T02:30+01:00");
        assertThat(next("30 * * * *", "2027-10-31T02:10+01:00[Europe/Berlin]", 1))
                .containsExactly("2027-10-31T03:30+01:00");
    }

    @Test
    void aDayThatNeverComesGivesNoTime() {
        assertThat(CronSchedule.parse("0 0 30 2 *").next(ZonedDateTime.parse("2026-12-21T10:15Z")))
                .isEmpty();
        assertThat(CronSchedule.parse("@yearly").next(LocalDateTime.MAX.atZone(ZoneOffset.UTC)))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        60 * * * *            | in the minute field, '60' is not a number from 0 to 59
        -1 * * * *            | in the minute field
        1,,2 * * * *          | in the minute field
        */0 * * * *           | in the minute field, the step in '*/0'
        */90 * * * *          | in the minute field, the step in '*/90'
        99999999999 * * * *   | in the minute field
        ٣ * * * *             | in the minute field
        * 24 * * *            | in the hour field
        * 22-2 * * *          | in the hour field, the range '22-2' runs backwards
        * L * * *             | in the hour field
        * * 0 * *             | in the day of month field
        * * 32 * *            | in the day of month field
        * * ? * *             | Write * for any
        * * 15W * *           | in the day of month field
        * * * 13 *            | in the month field, '13' is not a number from 1 to 12 or a name such as JAN
        * * * mon *           | in the month field
        * * * * 8             | in the day of week field
        * * * * L             | in the day of week field
        * * * * 5#6           | in the day of week field, the # in '5#6' needs a week from 1 to 5
        * * * * fri-mon       | in the day of week field, the range
        * * * *               | it has 4 fields, and needs five
        ''                    | it has 0 fields
        0 0 3 * * *           | There is no seconds field
        @reboot               | the periods are
        """)
    void aBadExpressionNamesItsField(String expression, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CronSchedule.parse(expression))
                .withMessageContaining(message);
    }

    @Test
    void aVeryLongExpressionIsRefusedWithoutBeingRepeated() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> CronSchedule.parse("1,".repeat(500) + "1 * * * *"))
                .withMessage("a cron expression may have 1,000 characters, and this one has 1009");
    }

    @Property(seed = "20261221", tries = 5_000)
    void anyTextIsReadOrRefusedAsAnIllegalArgument(@ForAll long seed) {
        Random random = new Random(seed);
        List<String> pieces =
                List.of("*", "*", "1", "7", "31", "0", "-", "/", ",", "#", "L", "FRI", "JAN", "?", "@", "ß");
        String text = Stream.generate(() -> random.ints(1 + random.nextInt(3), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(Collectors.joining()))
                .limit(5)
                .map(field -> random.nextInt(3) == 0 ? field : "*")
                .collect(Collectors.joining(" "));

        Throwable thrown =
                catchThrowable(() -> CronSchedule.parse(text).next(ZonedDateTime.parse("2026-12-21T10:15Z")));

        assertThat(thrown)
                .satisfiesAnyOf(
                        none -> assertThat(none).isNull(),
                        refusal -> assertThat(refusal)
                                .isExactlyInstanceOf(IllegalArgumentException.class)
                                .hasMessageContaining(" field, "));
    }
}
