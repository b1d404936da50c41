package io.actorboot.erlang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorRef;
import io.actorboot.DeadLetter;
import io.actorboot.Request;
import io.actorboot.erlang.internal.term.RecordRegistry;
import io.actorboot.erlang.internal.term.TermCodec;
import io.actorboot.remote.BadMessageException;
import io.actorboot.testing.Puppet;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real Erlang makes the terms, and the bytes that they must have. */
@Tag("long")
class TermsOverTheWireTest extends WithErlang {

    @ErlangRecord
    record PlaceBid(String bidder, int cents, Side side, Optional<Note> note, List<Double> weights)
            implements Request<Note> {}

    @ErlangRecord("answer")
    record Ask(Object reply) implements Request<List<String>> {}

    @ErlangRecord("n")
    record Note(String text) {}

    enum Side {
        BUY_NOW,
        SELL
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void generatedTermsComeBackUnchanged(int seed) {
        known("Shop");

        assertThat(erl.eval("[T || T <- probe:terms(%d, 1000), gen_server:call(Shop, T) =/= T]", seed))
                .isEqualTo("[]");
    }

    @Test
    void generatedTermsHaveTheBytesThatErlangGivesThem() {
        Puppet shop = known("Shop");
        TermCodec codec = new TermCodec(node::ref, new RecordRegistry(), 1 << 24);
        Set<String> kinds = new TreeSet<>();

        erl.eval("""
                [Shop ! {T, term_to_binary(T, [{minor_version, 2}]),
                         term_to_binary(T, [{minor_version, 2}, compressed]),
                         term_to_binary(T, [{minor_version, 0}])} || T <- probe:terms(4, 2000)], ok""");

        for (int i = 0; i < 2_000; i++) {
            Tuple forms = (Tuple) shop.next();
            byte[] expected = (byte[]) forms.get(1);
            byte[] bare = Arrays.copyOfRange(expected, 1, expected.length);
            assertThat(codec.encode(forms.get(0)).bytes()).as("%s", forms).isEqualTo(bare);
            assertThat(Tuple.of(codec.decode(expected), codec.decode((byte[]) forms.get(2))))
                    .isEqualTo(Tuple.of(forms.get(0), forms.get(0)));
            Object old = codec.decode((byte[]) forms.get(3));
            if (old instanceof Double || old instanceof Atom) {
                assertThat(old).isEqualTo(forms.get(0));
            }
            kinds.add(kindOf(forms.get(0)));
        }
        assertThat(kinds)
                .containsExactlyInAnyOrder(
                        "Long",
                        "BigInteger",
                        "Double",
                        "Boolean",
                        "Atom",
                        "byte[]",
                        "List",
                        "Map",
                        "Tuple",
                        "ActorRef",
                        "#BitString",
                        "#ImproperList",
                        "#Fun",
                        "#Port",
                        "#Ref",
                        "#Pid");
    }

    private static String kindOf(Object term) {
        return switch (term) {
            case List<?> list -> "List";
            case Map<?, ?> map -> "Map";
            case ActorRef ref -> "ActorRef";
            case Opaque opaque -> opaque.toString().replaceFirst("<.*", "");
            default -> term.getClass().getSimpleName();
        };
    }

    @Test
    void generatedJavaValuesComeBackUnchanged() {
        ActorRef server = server();
        Random random = new Random(5);
        for (int i = 0; i < 1_000; i++) {
            Object value = List.of(Values.any(random, 4));
            assertThat(Tuple.of(server.call(value, Object.class))).isEqualTo(Tuple.of(value));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "binary:copy(<<\"large\">>, 3000000)",
                "lists:seq(1, 1500000)",
                "lists:duplicate(5000000, $a)",
                "maps:from_list([{N, {N}} || N <- lists:seq(1, 300000)])",
                "probe:terms(6, 15000)",
                "1 bsl 4000000"
            })
    void messagesOfSeveralMegabytesComeBackUnchanged(String term) {
        known("Shop");

        assertThat(erl.eval(
                        "T = %s, {external_size(T) > 500000, gen_server:call(Shop, T, 60000) =:= T}"
                                .replace("external", "erlang:external"),
                        term))
                .isEqualTo("{true,true}");
    }

    @Test
    void javaValuesHaveTheTermsOfTheTable() {
        there("shell")
                .send(Arrays.asList(
                        (byte) 1,
                        (short) -2,
                        3,
                        1.5f,
                        true,
                        null,
                        Optional.of("é"),
                        Optional.empty(),
                        Set.of(Side.BUY_NOW),
                        Map.of(OK, new byte[] {1})));

        assertThat(erl.next())
                .isEqualTo("[1,-2,3,1.5,true,undefined,<<\"é\"/utf8>>,undefined,[buy_now],#{ok => <<1>>}]");
    }

    @Test
    void aTupleLedByARegisteredAtomIsItsRecord() {
        join(spec().withRecords(PlaceBid.class, Ask.class)::addTo);
        Puppet shop = known("Shop");

        erl.eval("Shop ! [{place_bid, \"Zoë\", 5, buy_now, {n, <<\"hi\">>}, [1, 2.5]}], Shop ! {place_bid, 1}");

        assertThat(shop.next())
                .isEqualTo(
                        List.of(new PlaceBid("Zoë", 5, Side.BUY_NOW, Optional.of(new Note("hi")), List.of(1.0, 2.5))));
        assertThat(shop.next()).isEqualTo(Tuple.of(atom("place_bid"), 1));
        assertThat(erl.eval("gen_server:call(Shop, {place_bid, <<>>, 0, sell, nil, []})"))
                .isEqualTo("{place_bid,<<>>,0,sell,undefined,[]}");
        assertThat(erl.eval("gen_server:call(Shop, {place_bid, <<>>, 1 bsl 31, sell, nil, []}, infinity)"))
                .startsWith("{exit,{{bad_message,")
                .contains("PlaceBid.cents: the number does not fit in Integer");
    }

    @Test
    void aReplyIsWhatItsRequestDeclares() {
        join(spec().withRecords(Ask.class)::addTo);
        ActorRef server = server();

        assertThat(server.call(new Ask(List.of("one", List.of(104, 105))))).containsExactly("one", "hi");
        assertThatThrownBy(() -> server.call(new Ask(Tuple.of(atom("error"), 1))))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("a tuple of 2 led by error is no List");
    }

    @Test
    void aMessagePastALimitFailsAloneOnEitherSide() {
        join(builder -> spec().withMatch("erl@.*")
                .addTo(builder)
                .network(nativeNetwork().withMaxMessageSize(1 << 17)));
        Puppet shop = known("Shop");
        erl.eval("Large = binary:copy(<<1>>, 20000000), Deep = lists:foldl(fun(_, In) -> {In} end, 1, "
                + "lists:seq(1, 300)), monitor_node(Java, true)");

        erl.eval("Shop ! 1, Shop ! Large, Shop ! Deep, Shop ! lists:duplicate(30000, a), Shop ! 2");
        assertThat(List.of(shop.next(), shop.next())).containsExactly(1L, 2L);
        assertThat(deadLetters(DeadLetter.Reason.BAD_MESSAGE))
                .map(Object::toString)
                .satisfiesExactly(
                        large -> assertThat(large).contains("larger than the limit of 131072 bytes"),
                        deep -> assertThat(deep).contains("nested more than 256 deep"),
                        many -> assertThat(many).contains("so many parts"));
        assertThat(erl.eval("element(1, element(2, catch gen_server:call(Shop, Large, infinity)))"))
                .startsWith("{bad_message,")
                .contains("larger than");

        CompletableFuture<Object> call =
                server().withTimeout(Duration.ofDays(1)).callAsync(atom("later"), Object.class);
        erl.eval("{from, From} = probe:next(), gen_server:reply(From, Large), exit(Shop, Large)");
        assertThat(failureOf(call)).isInstanceOf(BadMessageException.class).hasMessageContaining("larger than");
        assertThat(exitOf(shop.ref).reason()).startsWith("{unreadable_reason,");

        assertThatThrownBy(() -> there("shell").send(new byte[1 << 17]))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("larger than the limit");
        assertThat(messagesOfShell()).isEqualTo("[]");
    }
}
