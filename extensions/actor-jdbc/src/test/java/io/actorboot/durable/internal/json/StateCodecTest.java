package io.actorboot.durable.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.actorboot.durable.Durable;
import io.actorboot.durable.Migration;
import io.actorboot.spring.internal.setup.ActorSetupException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.ser.std.ToStringSerializer;

class StateCodecTest {

    private final StoredJson json = new StoredJson(List.of(), 1 << 20);

    private <T> T reloaded(T bean, T fresh) {
        StateCodec codec = new StateCodec(json, bean.getClass());
        byte[] written = codec.write(bean);
        codec.verify(bean, written);
        codec.read(fresh, codec.version(), StateCodec.toRow(written, ""))
                .assign()
                .run();
        return fresh;
    }

    private <T> T loaded(T fresh, int version, String row) {
        new StateCodec(json, fresh.getClass())
                .read(fresh, version, row)
                .assign()
                .run();
        return fresh;
    }

    private static String text(Random random) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(12), 0, 4)
                .forEach(kind -> text.append((char)
                        (kind == 0
                                ? random.nextInt(0x10000)
                                : kind == 1 ? 0xD800 + random.nextInt(0x800) : random.nextInt(128))));
        return text.toString();
    }

    private static Shape shape(Random random, int depth) {
        double[] odd = {
            -0.0, Double.NaN, Double.MIN_VALUE, Double.NEGATIVE_INFINITY, Double.longBitsToDouble(random.nextLong())
        };
        return switch (random.nextInt(depth > 3 ? 3 : 4)) {
            case 0 -> new Circle(odd[random.nextInt(odd.length)], Float.intBitsToFloat(random.nextInt()));
            case 1 -> new Label(text(random), (char) random.nextInt(0x10000));
            case 2 -> Special.values()[random.nextInt(2)];
            default ->
                new Group(Stream.generate(() -> shape(random, depth + 1))
                        .limit(random.nextInt(4))
                        .toList());
        };
    }

    @Test
    void generatedValuesReadBackEqual() {
        Random random = new Random(22);
        StateCodec codec = new StateCodec(json, Everything.class);
        for (int round = 0; round < 2_000; round++) {
            Everything bean = new Everything();
            Instant time = Instant.ofEpochSecond(random.nextLong(-1L << 35, 1L << 37), random.nextInt(1_000_000_000));
            bean.values = new Values(
                    random.nextLong(),
                    new BigDecimal(new BigInteger(random.nextInt(200), random), random.nextInt(-30, 30)),
                    time,
                    time.atZone(ZoneId.of(
                            List.of("UTC", "Z", "Europe/Warsaw", "+05:45").get(round % 4))),
                    time.atOffset(ZoneOffset.ofHours(random.nextInt(-12, 13))),
                    Duration.ofNanos(random.nextLong()),
                    new UUID(random.nextLong(), random.nextLong()),
                    round % 2 == 0 ? Optional.empty() : Optional.of(text(random)));
            bean.shapes.put(new String(text(random).getBytes(UTF_8), UTF_8), shape(random, 0));
            bean.shapes.put(new String(text(random).getBytes(UTF_8), UTF_8), null);
            random.longs(random.nextInt(5)).forEach(bean.numbers::add);
            Everything fresh = new Everything();

            codec.read(fresh, 1, StateCodec.toRow(codec.write(bean), ""))
                    .assign()
                    .run();

            assertThat(fresh.values).isEqualTo(bean.values);
            assertThat(fresh.shapes).containsExactlyEntriesOf(bean.shapes);
            assertThat(fresh.numbers).containsExactlyElementsOf(bean.numbers);
        }
    }

    @Test
    void damagedRowsAreRefusedOrReadAndNeverChangeTheBeanHalfway() {
        Random random = new Random(23);
        StateCodec codec = new StateCodec(json, Everything.class);
        Everything bean = new Everything();
        bean.shapes.put("a", new Group(List.of(new Label("x", 'y'), Special.NONE)));
        bean.numbers.add(7L);
        String row = StateCodec.toRow(codec.write(bean), ",\"other\":[1,{}]");
        int refused = 0;
        for (int round = 0; round < 3_000; round++) {
            StringBuilder damaged = new StringBuilder(row);
            damaged.setCharAt(random.nextInt(row.length()), "{}[]\",:0x\\ ".charAt(random.nextInt(11)));
            Everything fresh = new Everything();

            Throwable failure = catchThrowable(() -> assertThat(json.mapper
                            .readTree(StateCodec.toRow(
                                    "{\"a\":1}".getBytes(UTF_8),
                                    codec.read(fresh, 1, damaged.toString()).unknownFields()))
                            .isObject())
                    .isTrue());

            if (failure != null) {
                assertThat(failure).as("%s", damaged).isInstanceOf(IllegalArgumentException.class);
                refused++;
            }
            assertThat(List.of(fresh.shapes.size(), fresh.numbers.size())).containsOnly(0);
        }
        assertThat(refused).isGreaterThan(2_000);
    }

    @Test
    void aSortedOrFinalContainerKeepsItsKindAndAPlainClassNeedsNoEquals() {
        Containers bean = new Containers();
        bean.sorted.putAll(Map.of("a", 1, "b", 2));
        bean.fixed.add(new Plain("x"));

        Containers fresh = reloaded(bean, new Containers());

        fresh.sorted.put("c", 3);
        assertThat(fresh.sorted.keySet()).containsExactly("c", "b", "a");
        assertThat(fresh.fixed).singleElement().extracting(plain -> plain.name).isEqualTo("x");
    }

    @Test
    void aFinalListIsRestoredEvenIfItsElementsAreEqualByTheirIds() {
        Basket bean = new Basket();
        StateCodec codec = new StateCodec(json, Basket.class);
        byte[] before = codec.write(bean);
        bean.items.getFirst().count = 5;

        codec.restore(bean, before);

        assertThat(bean.items.getFirst().count).isZero();
        assertThat(loaded(new Basket(), 1, "{\"items\":[{\"id\":\"a\",\"count\":7}]}").items)
                .extracting(item -> item.count)
                .containsExactly(7);
    }

    @Test
    void aComparatorThatWouldBeLostFailsTheStep() {
        NavigableMap<Long, Integer> highestFirst = new TreeMap<>(Comparator.reverseOrder());
        highestFirst.putAll(Map.of(1L, 1, 2L, 2));
        StateCodec codec = new StateCodec(json, Market.class);
        codec.noteInitialValues(new Market());
        Market nested = new Market();
        nested.byProduct.put("pen", highestFirst);
        Market assignedLater = new Market();
        assignedLater.natural = highestFirst;
        Market sorted = new Market();
        sorted.reversed = highestFirst;
        sorted.book = new Book(highestFirst);

        assertThatThrownBy(() -> codec.verify(nested, codec.write(nested)))
                .hasMessageContainingAll("byProduct", "without its comparator");
        assertThatThrownBy(() -> codec.verify(assignedLater, codec.write(assignedLater)))
                .hasMessageContainingAll("natural", "without its comparator");
        codec.verify(sorted, codec.write(sorted));
        sorted.reversed = new TreeMap<>();
        assertThatThrownBy(() -> codec.verify(sorted, codec.write(sorted))).hasMessageContaining("reversed");
    }

    @Test
    void aFieldThatIsRestoredHasItsInitialComparatorAgain() {
        Market market = new Market();
        StateCodec codec = new StateCodec(json, Market.class);
        Runnable resetOrder = codec.noteInitialValues(market);
        market.reversed.putAll(Map.of(1L, 1, 2L, 2));
        byte[] before = codec.write(market);
        market.reversed = null;

        resetOrder.run();
        codec.restore(market, before);

        assertThat(market.reversed.keySet()).containsExactly(2L, 1L);
    }

    @Test
    void aValueOfASubclassFailsTheStepThatWouldStoreIt() {
        Containers withSubclass = new Containers();
        withSubclass.fixed.add(new Plain("x") {});
        Containers withTimestamp = new Containers();
        withTimestamp.date = Timestamp.from(Instant.ofEpochSecond(1, 1));

        assertThatThrownBy(() -> reloaded(withSubclass, new Containers()))
                .hasMessageContaining("fixed[0] is a "
                        + withSubclass.fixed.getFirst().getClass().getName());
        assertThatThrownBy(() -> reloaded(withTimestamp, new Containers()))
                .hasMessageContaining("date is a java.sql.Timestamp");
    }

    @Test
    void aKeyOfAMapThatCouldNotBeReadIsNeverWritten() {
        Everything bean = new Everything();
        bean.shapes.put("\uD83D", Special.NONE);

        assertThatThrownBy(() -> new StateCodec(json, Everything.class).write(bean))
                .hasMessageContaining("half a surrogate pair");
    }

    @Test
    void aNestedPropertyThatTheClassLacksFailsTheLoadWithItsNameUnlessItIsIgnored() {
        assertThatThrownBy(() -> loaded(new Evolved(), 3, "{\"line\":{\"sku\":\"a\",\"colour\":1}}"))
                .hasMessageContaining("colour");
        assertThat(loaded(new Evolved(), 3, "{\"lenient\":{\"sku\":\"a\",\"colour\":1}}").lenient)
                .isEqualTo(new Lenient("a"));
        assertThat(loaded(new Evolved(), 3, "{\"line\":{\"sku\":\"a\"}}").line).isEqualTo(new Line("a", 0));
    }

    @Test
    void migrationsRunInOrderFromTheStoredVersionAndAnAliasReadsAnOldName() {
        assertThat(loaded(new Evolved(), 1, "{\"euros\":1.10}").cents).isEqualTo(111);
        assertThat(loaded(new Evolved(), 2, "{\"cents\":5}").cents).isEqualTo(6);
        assertThat(loaded(new Evolved(), 3, "{\"pennies\":5}").cents).isEqualTo(5);
        assertThatThrownBy(() -> loaded(new Evolved(), 1, "{}")).hasMessageContaining("its migration toCents threw");
    }

    @Test
    void jacksonsModulesAndAnnotationsApply() {
        SimpleModule module = new SimpleModule()
                .addSerializer(Plain.class, new ToStringSerializer(Plain.class))
                .addDeserializer(Plain.class, new ValueDeserializer<>() {
                    @Override
                    public Plain deserialize(JsonParser parser, DeserializationContext context) {
                        return new Plain(parser.getString());
                    }
                });
        Containers bean = new Containers();
        bean.fixed.add(new Plain("x"));
        Evolved annotated = new Evolved();
        annotated.day = LocalDate.of(2030, 2, 1);

        assertThat(new StateCodec(new StoredJson(List.of(module), 1_000), Containers.class).write(bean))
                .asString()
                .contains("\"fixed\":[\"x\"]");
        assertThat(new StateCodec(json, Evolved.class).write(annotated))
                .asString()
                .contains("\"day\":\"01.02.2030\"");
    }

    static class Price {
        @Durable
        BigDecimal amount = BigDecimal.ONE;
    }

    @Test
    void everyValueIsReadBackIfAModuleMayChangeIt() {
        SimpleModule rounding = new SimpleModule().addSerializer(BigDecimal.class, new ValueSerializer<>() {
            @Override
            public void serialize(BigDecimal value, JsonGenerator out, SerializationContext context) {
                out.writeNumber(value.intValue());
            }
        });
        StateCodec codec = new StateCodec(new StoredJson(List.of(rounding), 1_000), Price.class);
        Price price = new Price();
        for (int step = 0; step < 200; step++) {
            codec.verify(price, codec.write(price));
        }

        price.amount = new BigDecimal("1.5");

        assertThatThrownBy(() -> codec.verify(price, codec.write(price))).hasMessageContaining("amount");
        assertThat(new StoredJson(List.of(new SimpleModule()), 1_000).isCustomized)
                .isFalse();
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(WithAbstract.class, "it is abstract"),
                Arguments.of(WithRecordKey.class, "the key of a map is stored as text"),
                Arguments.of(WithClassName.class, "must not name a class"),
                Arguments.of(WithTwins.class, "under one name"),
                Arguments.of(WithUnwrapped.class, "beside its own"),
                Arguments.of(WithFinal.class, "is final"),
                Arguments.of(WithGap.class, "the one from version 1 is expected"),
                Arguments.of(WithTwoNames.class, "has the name of another"));
    }

    @ParameterizedTest
    @MethodSource("mistakes")
    void aClassThatCannotBeStoredIsRefused(Class<?> type, String problem) {
        assertThatThrownBy(() -> new StateCodec(json, type))
                .isInstanceOf(ActorSetupException.class)
                .hasMessageContaining(problem);
    }

    sealed interface Shape {}

    record Circle(double radius, float weight) implements Shape {

        public boolean isEmpty() {
            return radius == 0;
        }
    }

    record Label(String text, char initial) implements Shape {}

    record Group(List<Shape> parts) implements Shape {}

    enum Special implements Shape {
        NONE,
        ALL;

        @Override
        public String toString() {
            return "special";
        }
    }

    record Values(
            long number,
            BigDecimal amount,
            Instant time,
            ZonedDateTime zoned,
            OffsetDateTime offset,
            Duration length,
            UUID id,
            Optional<String> note) {}

    static class Everything {

        @Durable
        Values values;

        @Durable
        Map<String, Shape> shapes = new LinkedHashMap<>();

        @Durable
        Set<Long> numbers = new LinkedHashSet<>();
    }

    static class Plain {

        final String name;

        Plain(String name) {
            this.name = name;
        }

        @Override
        public String toString() {
            return name;
        }
    }

    static class Containers {

        @Durable
        Map<String, Integer> sorted = new TreeMap<>(Comparator.reverseOrder());

        @Durable
        final List<Plain> fixed = new ArrayList<>();

        @Durable
        Date date;
    }

    static class Item {
        String id = "a";
        int count;

        @Override
        public boolean equals(Object other) {
            return other instanceof Item item && item.id.equals(id);
        }

        @Override
        public int hashCode() {
            return id.hashCode();
        }
    }

    static class Basket {

        @Durable
        final List<Item> items = new ArrayList<>(List.of(new Item()));

        @Durable
        final List<String> constant = List.of("x");
    }

    record Book(NavigableMap<Long, Integer> bids) {
        Book {
            NavigableMap<Long, Integer> highestFirst = new TreeMap<>(Comparator.reverseOrder());
            highestFirst.putAll(bids);
            bids = highestFirst;
        }
    }

    static class Market {

        @Durable
        Map<String, NavigableMap<Long, Integer>> byProduct = new LinkedHashMap<>();

        @Durable
        NavigableMap<Long, Integer> natural = new TreeMap<>();

        @Durable
        NavigableMap<Long, Integer> reversed = new TreeMap<>(Comparator.reverseOrder());

        @Durable
        Book book;
    }

    record Line(String sku, int count) {}

    @JsonIgnoreProperties(ignoreUnknown = true)
    record Lenient(String sku) {}

    static class Evolved {

        @Durable
        @JsonAlias("pennies")
        long cents;

        @Durable
        Line line;

        @Durable
        Lenient lenient;

        @Durable
        @JsonFormat(pattern = "dd.MM.yyyy")
        LocalDate day;

        @Migration(from = 2)
        static ObjectNode addOne(ObjectNode state) {
            return state.deepCopy().put("cents", state.get("cents").asLong() + 1);
        }

        @Migration(from = 1)
        private static void toCents(ObjectNode state) {
            state.put(
                    "cents", state.remove("euros").asDecimal().movePointRight(2).longValueExact());
        }
    }

    static class WithAbstract {

        @Durable
        List<Runnable> tasks;
    }

    @JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
    interface ByClassName {}

    static class WithClassName {

        @Durable
        ByClassName value;
    }

    static class WithFinal {

        @Durable
        final Line line = null;
    }

    static class WithGap {

        @Durable
        int value;

        @Migration(from = 2)
        static void migrate(ObjectNode state) {}
    }

    static class WithTwoNames {

        @Durable
        int value;

        @Durable("value")
        int other;
    }

    sealed interface Twin {
        interface Paid {
            record Failed() implements Twin {}
        }

        record Failed() implements Twin {}
    }

    static class WithTwins {

        @Durable
        Twin event;
    }

    static class WithUnwrapped {

        @Durable
        @JsonUnwrapped
        Line line;
    }

    static class WithRecordKey {
        @Durable
        Map<Seat, String> holders;

        record Seat(int row, int number) {}
    }
}
