package io.actorboot.net.internal.codec;

import static java.util.Arrays.asList;

import io.actorboot.net.internal.bytes.Wtf8;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.Stack;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.sql.Time;
import java.sql.Timestamp;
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
import java.util.AbstractMap;
import java.util.BitSet;
import java.util.Currency;
import java.util.Date;
import java.util.LinkedList;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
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
        addDefaults(types);
        addDates(types);
    }

    /** An application may have its own {@code Codec} for any of these types. */
    @SuppressWarnings({"JdkObsolete", "rawtypes"})
    private static void addDefaults(TypeRegistry types) {
        // CBOR's own text takes every string that has no unpaired surrogate.
        addDefault(types, String.class, byte[].class, Wtf8::encode, bytes -> Wtf8.decode(bytes, 0, bytes.length));
        addDefault(types, Locale.class, String[].class, JdkTypes::partsOf, JdkTypes::localeOf);
        addDefault(types, Currency.class, String.class, Currency::getCurrencyCode, Currency::getInstance);
        addDefault(types, Charset.class, String.class, Charset::name, Charset::forName);
        addDefault(types, BitSet.class, long[].class, BitSet::toLongArray, BitSet::valueOf);
        addDefault(types, LinkedList.class, Object[].class, LinkedList::toArray, all -> new LinkedList<>(asList(all)));
        addDefault(
                types,
                Map.Entry.class,
                Object[].class,
                entry -> new Object[] {entry.getKey(), entry.getValue()},
                pair -> new AbstractMap.SimpleImmutableEntry<>(pair[0], pair[1]));
        addDefault(
                types,
                OptionalInt.class,
                int[].class,
                value -> value.stream().toArray(),
                all -> IntStream.of(all).findFirst());
        addDefault(
                types,
                OptionalLong.class,
                long[].class,
                value -> value.stream().toArray(),
                all -> LongStream.of(all).findFirst());
        addDefault(
                types,
                OptionalDouble.class,
                double[].class,
                value -> value.stream().toArray(),
                all -> DoubleStream.of(all).findFirst());
    }

    @SuppressWarnings("JavaUtilDate")
    private static void addDates(TypeRegistry types) {
        addDefault(types, Date.class, long.class, Date::getTime, Date::new);
        if (ModuleLayer.boot().findModule("java.sql").isPresent()) {
            SqlDates.addTo(types);
        }
    }

    private static <T, S> void addDefault(
            TypeRegistry types, Class<T> type, Class<S> as, Stack.Conversion<T, S> out, Stack.Conversion<S, T> in) {
        types.substituteByDefault(TypeScanner.BUILT_IN_PREFIX + type.getName(), type, as, out, in);
    }

    /** A locale that is not well formed has no language tag of its own. */
    private static String[] partsOf(Locale locale) {
        String tag = locale.toLanguageTag();
        return Locale.forLanguageTag(tag).equals(locale)
                ? new String[] {checkLength(Locale.class, tag)}
                : new String[] {locale.getLanguage(), locale.getCountry(), locale.getVariant()};
    }

    private static Locale localeOf(String[] parts) {
        return parts.length == 1
                ? Locale.forLanguageTag(checkLength(Locale.class, parts[0]))
                : Locale.of(parts[0], parts[1], parts[2]);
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

    /** A separate class, so that it is loaded only if the runtime has the module {@code java.sql}. */
    @SuppressWarnings("JavaUtilDate")
    private static final class SqlDates {

        static void addTo(TypeRegistry types) {
            addDefault(types, java.sql.Date.class, long.class, Date::getTime, java.sql.Date::new);
            addDefault(types, Time.class, long.class, Date::getTime, Time::new);
            addDefault(
                    types,
                    Timestamp.class,
                    long[].class,
                    time -> new long[] {time.getTime(), time.getNanos()},
                    parts -> {
                        Timestamp time = new Timestamp(parts[0]);
                        time.setNanos(Math.toIntExact(parts[1]));
                        return time;
                    });
        }
    }
}
