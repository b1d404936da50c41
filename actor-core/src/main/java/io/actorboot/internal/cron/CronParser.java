package io.actorboot.internal.cron;

import io.actorboot.internal.support.Formatting;
import io.actorboot.spi.CronDialect;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;

/** Reads a crontab expression. */
public final class CronParser {

    private static final int MAX_LENGTH = 1_000;
    private static final Map<String, String> PERIODS = Map.of(
            "@HOURLY", "0 * * * *",
            "@DAILY", "0 0 * * *",
            "@MIDNIGHT", "0 0 * * *",
            "@WEEKLY", "0 0 * * 0",
            "@MONTHLY", "0 0 1 * *",
            "@YEARLY", "0 0 1 1 *",
            "@ANNUALLY", "0 0 1 1 *");

    private final Map<CronField, Long> values = new EnumMap<>(CronField.class);
    private boolean lastDay;
    private long nthWeekdays;
    private long lastWeekdays;

    private CronParser() {}

    /** Leaves an expression of six fields to the {@link CronDialect}, if a module provides one. */
    public static CronDialect.Times parseAnyDialect(String expression) {
        List<String> words = expression.length() > MAX_LENGTH ? List.of() : words(expression);
        Optional<CronDialect> dialect = words.size() == 6
                ? ServiceLoader.load(CronDialect.class, CronDialect.class.getClassLoader())
                        .findFirst()
                : Optional.empty();
        return dialect.isPresent() ? dialect.get().parse(String.join(" ", words)) : parse(expression);
    }

    public static CronFields parse(String expression) {
        if (expression.length() > MAX_LENGTH) {
            throw new IllegalArgumentException(
                    "a cron expression may have 1,000 characters, and this one has " + expression.length());
        }
        List<String> words = words(expression.toUpperCase(Locale.ROOT));
        String problem = "'" + Formatting.printable(expression) + "' is not a cron expression: ";
        if (words.size() == 1 && words.getFirst().startsWith("@")) {
            String plain = PERIODS.get(words.getFirst());
            if (plain == null) {
                throw new IllegalArgumentException(
                        problem + "the periods are @hourly, @daily, @weekly, @monthly and @yearly");
            }
            return parse(plain);
        }
        if (words.size() != CronField.values().length) {
            String hint = words.size() == 6
                    ? " There is no seconds field outside a Spring application: leave out the first."
                    : "";
            throw new IllegalArgumentException(problem + "it has " + words.size()
                    + " fields, and needs five: minute, hour, day of month, month and day of week." + hint);
        }
        return new CronParser().read(words, problem);
    }

    /** Splits at any run of white space, including non-breaking spaces. */
    public static List<String> words(String expression) {
        return Arrays.stream(expression.split("[\\s\\h]+"))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    private CronFields read(List<String> words, String problem) {
        Iterator<String> texts = words.iterator();
        for (CronField field : CronField.values()) {
            String text = texts.next();
            try {
                Arrays.stream(text.split(",", -1)).forEach(item -> readItem(field, item));
            } catch (IllegalArgumentException e) {
                String hint = text.equals("?") ? ". Write * for any." : ".";
                throw new IllegalArgumentException(
                        problem + "in the " + field.label + " field, "
                                + Formatting.printable(String.valueOf(e.getMessage())) + hint,
                        e);
            }
        }
        long weekdays = bits(CronField.DAY_OF_WEEK);
        return new CronFields(
                bits(CronField.MINUTE),
                bits(CronField.HOUR),
                bits(CronField.DAY_OF_MONTH),
                lastDay,
                bits(CronField.MONTH),
                (weekdays | weekdays >> 7) & 0x7F,
                nthWeekdays,
                lastWeekdays,
                !words.get(2).startsWith("*") && !words.get(4).startsWith("*"));
    }

    private long bits(CronField field) {
        return values.getOrDefault(field, 0L);
    }

    private void readItem(CronField field, String item) {
        int hash = item.indexOf('#');
        if (field == CronField.DAY_OF_MONTH && item.equals("L")) {
            lastDay = true;
        } else if (field == CronField.DAY_OF_WEEK && item.length() > 1 && item.endsWith("L")) {
            lastWeekdays |= 1L << field.read(item.substring(0, item.length() - 1)) % 7;
        } else if (field == CronField.DAY_OF_WEEK && hash >= 0) {
            int week = CronField.number(item.substring(hash + 1));
            if (week < 1 || week > 5) {
                throw new IllegalArgumentException("the # in '" + item + "' needs a week from 1 to 5 after it");
            }
            nthWeekdays |= CronFields.nthWeekday(week, field.read(item.substring(0, hash)) % 7);
        } else {
            readRange(field, item);
        }
    }

    private void readRange(CronField field, String item) {
        String[] rangeAndStep = item.split("/", 2);
        boolean stepped = rangeAndStep.length == 2;
        int step = stepped ? CronField.number(rangeAndStep[1]) : 1;
        if (step < 1 || step > field.max - field.min + 1) {
            throw new IllegalArgumentException(
                    "the step in '" + item + "' is not a number from 1 to " + (field.max - field.min + 1));
        }
        boolean any = rangeAndStep[0].equals("*");
        String[] ends = rangeAndStep[0].split("-", 2);
        int from = any ? field.min : field.read(ends[0]);
        int to = ends.length == 2 ? field.read(ends[1]) : any || stepped ? field.max : from;
        if (field == CronField.DAY_OF_WEEK && from > to) {
            from %= 7; // SUN-TUE and SAT-SUN, however Sunday is written
            to = to == 0 && from > 0 ? 7 : to;
        }
        if (from > to) {
            throw new IllegalArgumentException(
                    "the range '" + item + "' runs backwards. Write it as two, with a comma");
        }
        for (int value = from; value <= to; value += step) {
            values.merge(field, 1L << value, (before, bit) -> before | bit);
        }
    }
}
