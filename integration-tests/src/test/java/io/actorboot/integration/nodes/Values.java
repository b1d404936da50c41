package io.actorboot.integration.nodes;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.SliceImpl;
import org.springframework.data.domain.Sort;
import org.springframework.http.HttpHeaders;
import org.springframework.util.CollectionUtils;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;

/** Generates everyday values from a seed. */
final class Values {
    private static final List<Locale> LOCALES = Stream.of(Locale.getAvailableLocales())
            .sorted(Comparator.comparing(Locale::toString))
            .toList();

    private final Random random;

    Values(long seed) {
        random = new Random(seed);
    }

    /** Many of its characters are halves of surrogate pairs, or control characters. */
    String text() {
        StringBuilder text = new StringBuilder();
        for (int left = random.nextInt(8); left > 0; left--) {
            text.append(
                    (char) (int) pick(random.nextInt(0x80), random.nextInt(0x10000), 0xD800 + random.nextInt(0x800)));
        }
        return text.toString();
    }

    Object any(int depth) {
        return depth == 0 || random.nextInt(3) == 0
                ? scalar()
                : random.nextBoolean() ? ofJdk(depth - 1) : ofSpring(depth - 1);
    }

    private Object scalar() {
        Instant instant = Instant.ofEpochSecond(random.nextInt(), random.nextInt(1_000_000_000));
        return this.<Object>pick(
                text(),
                random.nextLong(),
                random.nextInt(),
                (short) random.nextInt(),
                (char) random.nextInt(),
                pick(random.nextDouble(), -0.0, Double.NaN),
                random.nextFloat(),
                random.nextBoolean(),
                new BigDecimal(new BigInteger(100, random), random.nextInt(20) - 10),
                new UUID(random.nextLong(), random.nextLong()),
                instant,
                instant.atZone(ZoneId.of("Asia/Kathmandu")),
                Duration.ofNanos(random.nextLong()),
                Date.from(instant),
                Timestamp.from(instant),
                new java.sql.Date(instant.toEpochMilli()),
                new java.sql.Time(instant.toEpochMilli()),
                LOCALES.get(random.nextInt(LOCALES.size())),
                Currency.getInstance(pick("EUR", "JPY", "XXX")),
                pick(OptionalInt.empty(), OptionalInt.of(random.nextInt())),
                OptionalLong.of(random.nextLong()),
                OptionalDouble.of(random.nextDouble()),
                URI.create("urn:n:" + random.nextInt(9)),
                StandardCharsets.UTF_16,
                BitSet.valueOf(new long[] {random.nextLong()}),
                new Desk.Price(random.nextLong(), List.of(text())),
                new Desk.Coupon(random.nextInt(), text()),
                new Desk.Booking(text(), 1),
                pick(Desk.Failure.values()));
    }

    private Object ofJdk(int depth) {
        List<Object> items = some(() -> any(depth));
        Map<String, Object> entries = new HashMap<>();
        items.forEach(item -> entries.put(text(), item));
        Map<String, Object> sorted = new TreeMap<>(
                this.<Comparator<String>>pick(null, Comparator.reverseOrder(), String.CASE_INSENSITIVE_ORDER));
        sorted.putAll(entries);
        return this.<Object>pick(
                items,
                List.copyOf(items),
                Arrays.asList(items.toArray()),
                new LinkedList<>(items),
                new CopyOnWriteArrayList<>(items),
                Collections.unmodifiableList(items),
                new HashSet<>(entries.keySet()),
                Set.copyOf(entries.keySet()),
                new TreeSet<>(entries.keySet()).descendingSet(),
                entries,
                Map.copyOf(entries),
                new ConcurrentHashMap<>(entries),
                sorted,
                Map.entry(text(), items),
                items.stream().findFirst());
    }

    private Object ofSpring(int depth) {
        List<Object> items = some(() -> any(depth));
        Sort sort = Sort.by(some(() -> pick(
                Sort.Order.asc("name"),
                Sort.Order.desc("age").nullsLast(),
                Sort.Order.by("city").ignoreCase())));
        Pageable request = PageRequest.of(random.nextInt(3), 4, sort);
        Map<String, Object> row = new LinkedCaseInsensitiveMap<>();
        items.forEach(item -> row.put("Column" + row.size(), item));
        var parameters = new LinkedMultiValueMap<String, Object>();
        parameters.addAll(text(), items);
        HttpHeaders headers = new HttpHeaders();
        headers.addAll("X-Name", some(this::text));
        return this.<Object>pick(
                sort,
                request,
                Pageable.unpaged(),
                Pageable.unpaged(sort),
                Page.empty(),
                new PageImpl<>(items),
                new PageImpl<>(items, request, random.nextInt(40)),
                new SliceImpl<>(items, request, random.nextBoolean()),
                row,
                parameters,
                CollectionUtils.unmodifiableMultiValueMap(parameters),
                headers);
    }

    private <T> List<T> some(Supplier<T> item) {
        return new ArrayList<>(Stream.generate(item).limit(random.nextInt(4)).toList());
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
