package io.actorboot.net.internal.codec;

import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Stack;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.NoSuchElementException;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Registers the JDK types that are built in. */
final class JdkTypes {

    /** This limit exists because the time to parse a number grows with the square of its length. */
    private static final int MAX_TEXT_LENGTH = 10_000;

    private JdkTypes() {}

    static void addTo(TypeRegistry types) {
        types.builtIn("Long", Long.class, long.class, value -> value, value -> value);
        types.builtIn("Short", Short.class, short.class, value -> value, value -> value);
        types.builtIn("Byte", Byte.class, byte.class, value -> value, value -> value);
        types.builtIn("Float", Float.class, float.class, value -> value, value -> value);
        types.builtIn("Character", Character.class, char.class, value -> value, value -> value);
        addAsText(types, BigDecimal.class, BigDecimal::new);
        addAsText(types, BigInteger.class, BigInteger::new);
        addAsText(types, UUID.class, UUID::fromString);
        addAsText(types, URI.class, URI::new);
        addAsText(types, Instant.class, Instant::parse);
        addAsText(types, Duration.class, Duration::parse);
        addAsText(types, Period.class, Period::parse);
        addAsText(types, LocalDate.class, LocalDate::parse);
        addAsText(types, LocalTime.class, LocalTime::parse);
        addAsText(types, LocalDateTime.class, LocalDateTime::parse);
        addAsText(types, OffsetTime.class, OffsetTime::parse);
        addAsText(types, OffsetDateTime.class, OffsetDateTime::parse);
        addAsText(types, ZonedDateTime.class, ZonedDateTime::parse);
        addAsText(types, Year.class, text -> Year.of(Integer.parseInt(text)));
        addAsText(
                types,
                YearMonth.class,
                text -> YearMonth.parse(text.length() > 7 && !text.startsWith("-") ? "+" + text : text));
        addAsText(types, MonthDay.class, MonthDay::parse);
        addAsText(types, ZoneId.class, ZoneId::of);
        addAsText(types, DayOfWeek.class, DayOfWeek::valueOf);
        addAsText(types, Month.class, Month::valueOf);
        Stream.of(
                        Exception.class,
                        RuntimeException.class,
                        IllegalArgumentException.class,
                        IllegalStateException.class,
                        NullPointerException.class,
                        ArithmeticException.class,
                        UnsupportedOperationException.class,
                        IndexOutOfBoundsException.class,
                        NumberFormatException.class,
                        ClassCastException.class,
                        NoSuchElementException.class,
                        InterruptedException.class,
                        IOException.class,
                        UncheckedIOException.class,
                        TimeoutException.class)
                .forEach(types::register);
    }

    private static <T> void addAsText(TypeRegistry types, Class<T> type, Stack.Conversion<String, T> parse) {
        types.builtIn(
                type.getSimpleName(),
                type,
                String.class,
                value -> checkLength(type, String.valueOf(value)),
                text -> parse.convert(checkLength(type, text)));
    }

    private static String checkLength(Class<?> type, String text) {
        if (text.length() > MAX_TEXT_LENGTH) {
            throw new BadMessageException("a " + type.getSimpleName() + " may have " + MAX_TEXT_LENGTH
                    + " characters, not " + text.length() + ".");
        }
        return text;
    }
}
