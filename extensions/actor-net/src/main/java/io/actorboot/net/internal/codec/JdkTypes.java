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

/** The JDK's types that are built in. */
final class JdkTypes {

    /** Parsing a number takes time by the square of its length. */
    private static final int MAX_TEXT = 10_000;

    private JdkTypes() {}

    static void addTo(Types types) {
        types.builtIn("Long", Long.class, long.class, value -> value, value -> value);
        types.builtIn("Short", Short.class, short.class, value -> value, value -> value);
        types.builtIn("Byte", Byte.class, byte.class, value -> value, value -> value);
        types.builtIn("Float", Float.class, float.class, value -> value, value -> value);
        types.builtIn("Character", Character.class, char.class, value -> value, value -> value);
        asText(types, BigDecimal.class, BigDecimal::new);
        asText(types, BigInteger.class, BigInteger::new);
        asText(types, UUID.class, UUID::fromString);
        asText(types, URI.class, URI::new);
        asText(types, Instant.class, Instant::parse);
        asText(types, Duration.class, Duration::parse);
        asText(types, Period.class, Period::parse);
        asText(types, LocalDate.class, LocalDate::parse);
        asText(types, LocalTime.class, LocalTime::parse);
        asText(types, LocalDateTime.class, LocalDateTime::parse);
        asText(types, OffsetTime.class, OffsetTime::parse);
        asText(types, OffsetDateTime.class, OffsetDateTime::parse);
        asText(types, ZonedDateTime.class, ZonedDateTime::parse);
        asText(types, Year.class, text -> Year.of(Integer.parseInt(text)));
        asText(
                types,
                YearMonth.class,
                text -> YearMonth.parse(text.length() > 7 && !text.startsWith("-") ? "+" + text : text));
        asText(types, MonthDay.class, MonthDay::parse);
        asText(types, ZoneId.class, ZoneId::of);
        asText(types, DayOfWeek.class, DayOfWeek::valueOf);
        asText(types, Month.class, Month::valueOf);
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

    private static <T> void asText(Types types, Class<T> type, Stack.Conversion<String, T> parse) {
        types.builtIn(
                type.getSimpleName(),
                type,
                String.class,
                value -> limited(type, String.valueOf(value)),
                text -> parse.convert(limited(type, text)));
    }

    private static String limited(Class<?> type, String text) {
        if (text.length() > MAX_TEXT) {
            throw new BadMessageException(
                    "a " + type.getSimpleName() + " may have " + MAX_TEXT + " characters, not " + text.length() + ".");
        }
        return text;
    }
}
