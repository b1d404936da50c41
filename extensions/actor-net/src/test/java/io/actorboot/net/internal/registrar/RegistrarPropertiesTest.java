package io.actorboot.net.internal.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Damage;
import io.actorboot.net.internal.bytes.Malformed;
import io.actorboot.remote.Endpoint;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

public class RegistrarPropertiesTest {

    private static final List<Endpoint> ENDPOINTS =
            List.of(Endpoint.of("native", "a-long-host-name.test", 15_000, true));
    private static final Directory DIRECTORY = new Directory();

    static {
        DIRECTORY.add("a@host", ENDPOINTS);
    }

    private static byte[] question() {
        return Messages.begin(Messages.RESOLVE).i64(7).text("a@host").toArray();
    }

    /** As a question, as an answer and as a registration. */
    public static void decode(byte[] input) {
        Bytes answer = DIRECTORY.answer(new Cursor(input));
        assertThat(answer == null ? 0 : answer.size()).isLessThanOrEqualTo(input.length);
        Stream.<Runnable>of(() -> Resolver.read(new Cursor(input), 7), () -> Messages.readEndpoints(new Cursor(input)))
                .map(read -> catchThrowable(read::run))
                .filter(Objects::nonNull)
                .forEach(thrown -> assertThat(thrown).isInstanceOf(Malformed.class));
    }

    @Provide
    Arbitrary<byte[]> datagrams() {
        byte[] padded = Arrays.copyOf(question(), 80);
        return Damage.of(List.of(
                padded,
                DIRECTORY.answer(new Cursor(padded)).toArray(),
                Messages.write(ENDPOINTS, new Bytes(8)).toArray()));
    }

    @Property(seed = "1", tries = 5_000)
    void damagedMessagesAreRefusedAndNoAnswerIsLargerThanItsQuestion(@ForAll("datagrams") byte[] input) {
        decode(input);
    }

    @Example
    void onlyAQuestionWithRoomForItsAnswerGetsOne() {
        assertThat(DIRECTORY.answer(new Cursor(question()))).isNull();

        byte[] answer = DIRECTORY
                .answer(new Cursor(Arrays.copyOf(question(), Messages.DATAGRAM)))
                .toArray();

        assertThat(HexFormat.of().formatHex(answer))
                .isEqualTo("4142520106" + "0000000000000007" + "01" + "066e6174697665"
                        + "15612d6c6f6e672d686f73742d6e616d652e74657374" + "9875" + "01");
        assertThat(Resolver.read(new Cursor(answer), 7)).isEqualTo(ENDPOINTS);
        assertThat(Resolver.read(new Cursor(answer), 8)).isNull();
    }
}
