package io.actorboot.erlang.internal.term;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.actorboot.erlang.Atom;
import io.actorboot.erlang.ErlangRecord;
import io.actorboot.erlang.Terms;
import io.actorboot.erlang.Tuple;
import io.actorboot.erlang.Values;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The helpers, records and printing, with no Erlang node. */
class TermsTest {

    enum Size {
        SMALL,
        EXTRA_LARGE
    }

    record Order(
            String itemName,
            int count,
            Size size,
            Optional<String> note,
            @Nullable Boolean gift) {}

    @ErlangRecord
    record PlaceBid(String bidder, int amount) {}

    @ErlangRecord("place_bid")
    record Twin(String one, String two) {}

    @ErlangRecord
    record Dated(PlaceBid bid, Instant at) {}

    @ErlangRecord
    record Wrapped(List<Order> orders) {}

    private final RecordRegistry records = new RecordRegistry();
    private final TermCodec codec = new TermCodec(address -> null, records, 1 << 20);

    private static Atom atom(String name) {
        return new Atom(name);
    }

    private Object asItArrives(Object value) {
        return codec.decode(codec.encode(value).bytes());
    }

    @Test
    void textIsABinaryOrAListOfCharacters() {
        assertThat(Terms.text(asItArrives("né😀"))).isEqualTo("né😀");
        assertThat(Terms.text(asItArrives("né😀".codePoints().boxed().toList())))
                .isEqualTo("né😀");
        assertThat(Terms.text(List.of())).isEmpty();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Terms.text(new byte[] {-1}))
                .withMessageContaining("not UTF-8");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Terms.text(List.of(0xD800L)))
                .withMessageContaining("no character");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Terms.text(atom("a")))
                .withMessage("the atom a is not text");
    }

    @Test
    void aMapAStructAndAPropertyListAreReadAsARecord() {
        Object struct = Map.of(
                atom("__struct__"),
                atom("Elixir.Order"),
                atom("item_name"),
                "lamp",
                "count",
                2,
                atom("size"),
                atom("extra_large"),
                atom("note"),
                atom("nil"));
        Object properties = List.of(
                Tuple.of(atom("itemName"), List.of(104, 105)),
                Tuple.of(atom("count"), 1),
                Tuple.of(atom("count"), 9),
                Tuple.of(atom("size"), atom("small")),
                Tuple.of("note", "soon"),
                atom("gift"));

        assertThat(Terms.record(asItArrives(struct), Order.class))
                .isEqualTo(new Order("lamp", 2, Size.EXTRA_LARGE, Optional.empty(), null));
        assertThat(Terms.record(asItArrives(properties), Order.class))
                .isEqualTo(new Order("hi", 1, Size.SMALL, Optional.of("soon"), true));
    }

    static Stream<Arguments> misfits() {
        return Stream.of(
                Arguments.of(Map.of("item_name", "a"), "Order.count: it is missing"),
                Arguments.of(Map.of("item_name", 1), "Order.itemName: an integer is not text"),
                Arguments.of(Map.of("item_name", "a", "count", 1.5), "Order.count: a float is no Integer"),
                Arguments.of(
                        Map.of("item_name", "a", "count", 1L << 31), "Order.count: the number does not fit in Integer"),
                Arguments.of(
                        Map.of("item_name", "a", "count", 1, "size", atom("huge")),
                        "Order.size: huge is none of [small, extra_large]"),
                Arguments.of(List.of(1), "the list is no property list: it holds an integer"),
                Arguments.of(Tuple.of(1), "a tuple of 1 is no Order"));
    }

    @ParameterizedTest
    @MethodSource("misfits")
    void whatDoesNotFitARecordIsNamed(Object term, String problem) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Terms.record(asItArrives(term), Order.class))
                .withMessage(problem);
    }

    @Test
    void aRecordThatCannotCrossIsNotRegisteredAtAll() {
        Tuple bid = Tuple.of(atom("place_bid"), "ann", 5);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> records.register(Dated.class))
                .withMessageContaining("Dated.at is of the type Instant, which has no Erlang term");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> records.register(Wrapped.class))
                .withMessageContaining("Mark it with @ErlangRecord");
        assertThat(asItArrives(bid)).isEqualTo(bid);

        records.register(PlaceBid.class);

        assertThat(asItArrives(bid)).isEqualTo(new PlaceBid("ann", 5));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> records.register(Twin.class))
                .withMessageContaining("are both a tuple of 3 led by place_bid");
    }

    @Test
    void tuplesAreEqualWhenErlangWouldGetTheSameTerm() {
        Random random = new Random(5);
        for (int i = 0; i < 2_000; i++) {
            Tuple sent = Tuple.of(Values.any(random, 3));

            assertThat(asItArrives(sent)).isEqualTo(sent).hasSameHashCodeAs(sent);
        }
        assertThat(Tuple.of(1)).isNotEqualTo(Tuple.of(1.0)).isNotEqualTo(Tuple.of(List.of(1)));
        assertThat(Tuple.of("a")).isNotEqualTo(Tuple.of(atom("a"))).isNotEqualTo(Tuple.of(List.of(97)));
    }

    @Test
    void aBinaryKeyIsFoundByItsText() {
        Map<?, ?> map = (Map<?, ?>) asItArrives(Map.of("key", 1));

        assertThat(List.of(map.get("key"), map.get("key".getBytes(UTF_8)))).isEqualTo(List.of(1L, 1L));
    }

    @Test
    void aTermIsPrintedOnOneShortLine() {
        assertThat(Tuple.of(
                        atom("ok"), atom("It's\n"), "a\"b", new byte[] {0, -1}, List.of(104L, 105L), Map.of(1, 2.5)))
                .hasToString("{ok,'It\\'s\\x{a}',<<\"a\\\"b\">>,<<0,255>>,\"hi\",#{1 => 2.5}}");
        assertThat(Tuple.of(Collections.nCopies(100_000, new byte[100_000])).toString())
                .hasSize(1_003)
                .endsWith("...");
    }
}
