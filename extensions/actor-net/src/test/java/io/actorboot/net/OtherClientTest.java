package io.actorboot.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.actorboot.ActorNode;
import io.actorboot.DeadLetter;
import io.actorboot.testing.Puppet;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

/** A client that shares no code with the module, written from the page on the wire format. */
class OtherClientTest extends NetTestBase {

    private static final HexFormat HEX = HexFormat.of();

    private static String text(String text) {
        return HEX.toHexDigits((byte) text.length()) + HEX.formatHex(text.getBytes(UTF_8));
    }

    private static String frame(int type, String content) {
        return HEX.toHexDigits(content.length() / 2 << 8 | type) + content;
    }

    private static String read(Socket socket, int type) throws IOException {
        int head = new DataInputStream(socket.getInputStream()).readInt();
        assertThat(head & 0xFF).isEqualTo(type);
        return HEX.formatHex(socket.getInputStream().readNBytes(head >>> 8));
    }

    private static String mac(String type, String transcript, String terms) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(Nets.COOKIE.getBytes(UTF_8), "HmacSHA256"));
        assertThat(transcript.length() / 2).as("its length takes one byte").isLessThan(128);
        return HEX.formatHex(mac.doFinal(
                HEX.parseHex(type + HEX.toHexDigits((byte) (transcript.length() / 2)) + transcript + "00" + terms)));
    }

    private Socket connect(ActorNode server, String name) throws Exception {
        Socket socket = closing(new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(server)));
        String hello = HEX.formatHex("ActorBoot".getBytes(UTF_8)) + "0101" + "5a".repeat(32) + text(name)
                + text(server.name());
        socket.getOutputStream().write(HEX.parseHex(frame(1, hello)));
        String transcript = hello + read(socket, 2);
        String terms = "07" + "01" + "00" + "00" + "01" + "80808008" + "80dddb01" + "00";
        socket.getOutputStream().write(HEX.parseHex(frame(3, mac("03", transcript, terms) + terms)));
        String welcome = read(socket, 4);
        assertThat(welcome).startsWith(mac("04", transcript, welcome.substring(64)));
        return socket;
    }

    private ActorNode server() {
        ActorNode server = another(Nets.spec().withLinks(1).withHeartbeat(Duration.ofHours(1), 3));
        echoOn(server);
        return server;
    }

    @Test
    void itProvesTheCookieCallsANameAndSaysGoodbye() throws Exception {
        ActorNode server = server();
        Socket socket = connect(server, "c@h");
        String target = "01" + "02" + text(server.name()) + text("echo");

        socket.getOutputStream()
                .write(HEX.parseHex(
                        frame(17, "000000012a05f200" + "02" + "00" + "00" + target + "00" + "00" + "626869")));

        assertThat(read(socket, 18)).isEqualTo("02" + "00" + "00" + "626869");
        socket.getOutputStream().write(HEX.parseHex(frame(9, text("done"))));
        assertThat(socket.getInputStream().read()).isEqualTo(-1);
        awaitLogged("has lost its connection to c@h: done");
    }

    @Test
    void itCannotUseANodeToReachAThirdOne() throws Exception {
        ActorNode server = server();
        Puppet third = echoOn(far);
        Socket socket = connect(server, "c@h");

        socket.getOutputStream()
                .write(HEX.parseHex(frame(
                        16, "00" + "00" + "00" + "0102" + text(far.name()) + text("echo") + "00" + "00" + "626869")));

        eventually(
                () -> assertThat(deadLetters(DeadLetter.Reason.NO_SUCH_ACTOR)).containsExactly("hi"));
        assertThat(third.seen()).isEmpty();
    }

    @Test
    void noiseBeforeOrAfterTheProofEndsOnlyThatLinkAndTheNodeServesOn() throws Exception {
        ActorNode server = server();
        Random random = new Random(1);

        for (int n = 0; n < 200; n++) {
            try (Socket socket = n % 2 == 0
                    ? connect(server, "c" + n + "@h")
                    : new Socket(InetAddress.getLoopbackAddress(), Nets.portOf(server))) {
                StringBuilder frames = new StringBuilder();
                for (int i = 0; i < 5; i++) {
                    String content = random.ints(random.nextInt(40), 0, 1 << random.nextInt(9))
                            .mapToObj(b -> HEX.toHexDigits((byte) b))
                            .collect(Collectors.joining());
                    frames.append(frame(8 + random.nextInt(17), content));
                }
                socket.getOutputStream().write(HEX.parseHex(frames + "ffffff10"));
                assertThatCode(() -> socket.getInputStream().readAllBytes()).doesNotThrowAnyException();
            }
        }

        assertEchoes(node, server);
        assertThat(logged("reading from it has failed")).isEmpty();
    }
}
