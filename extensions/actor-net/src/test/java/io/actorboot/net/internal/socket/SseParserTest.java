package io.actorboot.net.internal.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SseParserTest {

    private static List<String> parse(String stream, int maxSize, Random splits) {
        List<String> seen = new ArrayList<>();
        SseParser parser = new SseParser("first", maxSize, new SseParser.Listener() {
            @Override
            public void event(String name, String data, String id) {
                seen.add(name + "|" + data + "|" + id);
            }

            @Override
            public void lastId(String id) {}

            @Override
            public void retry(Duration delay) {
                seen.add("retry " + delay.toMillis());
            }
        });
        byte[] bytes = stream.getBytes(UTF_8);
        for (int at = 0; at < bytes.length; ) {
            int count = splits == null ? bytes.length : Math.min(bytes.length - at, splits.nextInt(6));
            for (ByteBuffer part = ByteBuffer.wrap(bytes, at, count); part.hasRemaining(); ) {
                parser.feed(part);
            }
            at += count;
        }
        return seen;
    }

    private static List<String> parse(String stream) {
        return parse(stream, 1_000, null);
    }

    @Test
    void itFollowsTheStandardsRules() {
        assertThat(parse("\uFEFFdata: a\rdata:b\r\ndata:  c\n\n")).containsExactly("message|a\nb\n c|first");
        assertThat(parse("\uFEFF\uFEFFdata: a\n\n\uFEFFdata: b\n\n")).isEmpty();
        assertThat(parse(": comment\n\nevent: unused\n\ndata\n\ndata\ndata\n\ndata: cut short\n"))
                .containsExactly("message||first", "message|\n|first");
        assertThat(parse("event: add\nid: 1\ndata: a:b\n\ndata: c\nid: x\0\n\nid\nData: no\ndata: d\n\n"))
                .containsExactly("add|a:b|1", "message|c|1", "message|d|");
        assertThat(parse("retry: 0050\nretry: 1.5\nretry: -1\nretry:\nretry: ٣\nretry: 99999999999999999999\n"))
                .containsExactly("retry 50", "retry 1000000000");
    }

    @Test
    void eventsAreTheSameWithAnyLineEndHoweverTheBytesAreSplit() {
        for (int seed = 0; seed < 1_000; seed++) {
            Random random = new Random(seed);
            String end = List.of("\n", "\r", "\r\n").get(seed % 3);
            StringBuilder stream = new StringBuilder(random.nextBoolean() ? "\uFEFF" : "");
            List<String> events = new ArrayList<>();
            for (int n = 0; n < 5; n++) {
                List<String> lines = random.ints(1 + random.nextInt(3), 0, 5)
                        .mapToObj(i -> List.of("", " é", "語:😀", "data: x", ":").get(i))
                        .toList();
                stream.append("id:")
                        .append(n)
                        .append(end)
                        .append(":beat")
                        .append(end)
                        .append("event: e")
                        .append(n)
                        .append(end);
                lines.forEach(line -> stream.append("data: ").append(line).append(end));
                stream.append(end);
                events.add("e" + n + "|" + String.join("\n", lines) + "|" + n);
            }
            assertThat(parse(stream.toString(), 1_000, random))
                    .as("seed %d", seed)
                    .isEqualTo(events);
        }
    }

    @Test
    void anEventThatNeverEndsIsRefusedAtTheLimit() {
        assertThatThrownBy(() -> parse("data:\n".repeat(300))).hasMessageContaining("over the limit of 1000");
        assertThatThrownBy(() -> parse(":" + "x".repeat(1_000))).hasMessageContaining("over the limit of 1000");
        assertThat(parse("data: x\n\n".repeat(300))).hasSize(300);
    }
}
