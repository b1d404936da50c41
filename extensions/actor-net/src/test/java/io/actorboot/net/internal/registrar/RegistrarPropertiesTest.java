package io.actorboot.net.internal.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.InputMutations;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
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
    private static final RegisteredNodes DIRECTORY = new RegisteredNodes();

    static {
        DIRECTORY.add("a@host", ENDPOINTS);
    }

    private static byte[] question() {
        return RegistrarProtocol.begin(RegistrarProtocol.RESOLVE)
                .i64(7)
                .text("a@host")
                .toArray();
    }

    /** As a question, as an answer and as a registration. */
    public static void decode(byte[] input) {
        ByteWriter answer = DIRECTORY.resolve(new ByteReader(input));
        assertThat(answer == null ? 0 : answer.size()).isLessThanOrEqualTo(input.length);
        Stream.<Runnable>of(
                        () -> RegistrarClient.readResponse(new ByteReader(input), 7),
                        () -> RegistrarProtocol.readEndpoints(new ByteReader(input)))
                .map(read -> catchThrowable(read::run))
                .filter(Objects::nonNull)
                .forEach(thrown -> assertThat(thrown).isInstanceOf(ProtocolViolationException.class));
    }

    @Provide
    Arbitrary<byte[]> datagrams() {
        byte[] padded = Arrays.copyOf(question(), 80);
        return InputMutations.of(List.of(
                padded,
                DIRECTORY.resolve(new ByteReader(padded)).toArray(),
                RegistrarProtocol.writeEndpoints(ENDPOINTS, new ByteWriter(8)).toArray()));
    }

    @Property(seed = "1", tries = 5_000)
    void damagedMessagesAreRefusedAndNoAnswerIsLargerThanItsQuestion(@ForAll("datagrams") byte[] input) {
        decode(input);
    }

    @Example
    void onlyAQuestionWithRoomForItsAnswerGetsOne() {
        assertThat(DIRECTORY.resolve(new ByteReader(question()))).isNull();

        byte[] answer = DIRECTORY
                .resolve(new ByteReader(Arrays.copyOf(question(), RegistrarProtocol.DATAGRAM_SIZE)))
                .toArray();

        assertThat(HexFormat.of().formatHex(answer))
                .isEqualTo("4142520106" + "0000000000000007" + "01" + "066e6174697665"
                        + "15612d6c6f6e672d686f73742d6e616d652e74657374" + "9875" + "01");
        assertThat(RegistrarClient.readResponse(new ByteReader(answer), 7)).isEqualTo(ENDPOINTS);
        assertThat(RegistrarClient.readResponse(new ByteReader(answer), 8)).isNull();
    }
}
