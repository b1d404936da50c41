package io.actorboot.net.spi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.actorboot.net.spi.RegistryMessage.Config;
import io.actorboot.net.spi.RegistryMessage.Hello;
import io.actorboot.net.spi.RegistryMessage.Member;
import io.actorboot.net.spi.RegistryMessage.Ping;
import io.actorboot.net.spi.RegistryMessage.Refused;
import io.actorboot.net.spi.RegistryMessage.Welcome;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RegistryMessageTest {

    private static final int[] LETTERS =
            "ab\"\\/{}[],: \n\r\t\0é語😀".codePoints().toArray();

    private final Random random = new Random(1);

    @Test
    void everyMessageIsOneLineThatReadsBack() {
        for (int i = 0; i < 2_000; i++) {
            RegistryMessage message = message();
            String line = new String(message.toLine(), UTF_8);

            assertThat(line).endsWith("\n").containsOnlyOnce("\n").doesNotContain("\r");
            assertThat(RegistryMessage.parse(line)).isEqualTo(message);
        }
    }

    @Test
    void formatOneHasTheseFields() {
        Member member = new Member("a@h", 7, Map.of("k", "v"));
        List<RegistryMessage> messages = List.of(
                new Hello(1, "t", "c", "a@h", 10),
                new Welcome(5, List.of(member), Map.of("n", "int:1")),
                new Refused("no"),
                new Config(Map.of()),
                new Ping());

        assertThat(messages)
                .map(message -> new String(message.toLine(), UTF_8).strip().replace('"', '\''))
                .containsExactly(
                        "{'type':'hello','format':1,'token':'t','cluster':'c','node':'a@h','ttl':10}",
                        "{'type':'welcome','uptimeMillis':5,'members':"
                                + "[{'type':'member','node':'a@h','lease':7,'keys':{'k':'v'}}],'config':{'n':'int:1'}}",
                        "{'type':'refused','reason':'no'}",
                        "{'type':'config','items':{}}",
                        "{'type':'ping'}");
    }

    @Test
    void unknownFieldsAndTheOrderDoNotMatter() {
        String line = "{'later':[1.5,null,{'x':true}],'reason':'no','type':'refused'}".replace('\'', '"');

        assertThat(RegistryMessage.parse(line)).isEqualTo(new Refused("no"));
    }

    @Test
    void whatIsNoMessageIsRefusedWithoutBeingQuoted() {
        Stream.of(
                        "",
                        "null",
                        "[]",
                        "{}",
                        "secret",
                        "{'type':'java.lang.Thread'}",
                        "{'type':'refused'}",
                        "{'type':'refused','reason':null}",
                        "{'type':'config','items':{'a':1}}",
                        "{'type':'member','node':'a','lease':99999999999999999999,'keys':{}}",
                        "{'type':'welcome','uptimeMillis':1,'members':[null],'config':{}}",
                        "{'type':'ping'}{'type':'ping'}",
                        "{'type':'ping','later':" + "[".repeat(32) + "]".repeat(32) + "}")
                .forEach(line -> assertRefused(line.replace('\'', '"')));
    }

    @Test
    void aLineThatIsCutShortIsRefused() {
        for (int i = 0; i < 2_000; i++) {
            String line = new String(message().toLine(), UTF_8).strip();
            assertRefused(line.substring(0, random.nextInt(line.length())));
        }
    }

    private static void assertRefused(String line) {
        assertThatIllegalArgumentException()
                .as(line)
                .isThrownBy(() -> RegistryMessage.parse(line))
                .withMessage("that is no message of a registry")
                .withNoCause();
    }

    private RegistryMessage message() {
        return switch (random.nextInt(6)) {
            case 0 -> new Hello(random.nextInt(9), text(), text(), text(), random.nextLong());
            case 1 ->
                new Welcome(
                        random.nextLong(),
                        Stream.generate(this::member).limit(random.nextInt(3)).toList(),
                        texts());
            case 2 -> new Refused(text());
            case 3 -> member();
            case 4 -> new Config(texts());
            default -> new Ping();
        };
    }

    private Member member() {
        return new Member(text(), random.nextLong(), texts());
    }

    private Map<String, String> texts() {
        Map<String, String> texts = new HashMap<>();
        for (int left = random.nextInt(4); left > 0; left--) {
            texts.put(text(), text());
        }
        return texts;
    }

    private String text() {
        int[] letters = random.ints(random.nextInt(8), 0, LETTERS.length)
                .map(index -> LETTERS[index])
                .toArray();
        return new String(letters, 0, letters.length);
    }
}
