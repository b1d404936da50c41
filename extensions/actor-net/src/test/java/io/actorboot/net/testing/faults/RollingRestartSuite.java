package io.actorboot.net.testing.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.actorboot.net.testing.SmallHeapJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Three JVMs on a real coordinator, whose keys have more queued than they can handle within their stop time-out. */
@Timeout(400)
@Tag("long")
public abstract class RollingRestartSuite {
    private static final List<String> NODES = List.of("a", "b", "c");

    private String address;

    @TempDir
    Path folder;

    /** Each start of a node is a sender of its own. */
    private final Map<String, SmallHeapJvm> senders = new LinkedHashMap<>();

    private final Map<String, Integer> sentBySenderAndKey = new HashMap<>();

    /** Starts the coordinator, and returns its address. */
    protected abstract String startCoordinator(Path home);

    protected abstract void stopCoordinator();

    /** Returns a class whose main method runs {@link BusyMember}, with that address as a fourth argument. */
    protected abstract Class<?> main();

    @AfterEach
    void stopEverything() {
        senders.values().forEach(SmallHeapJvm::close);
        if (address != null) {
            stopCoordinator();
        }
    }

    @Test
    void noCallFailsAndEachSendersOrderHolds() throws Exception {
        address = startCoordinator(folder);
        NODES.forEach(node -> start(node, 1));
        NODES.forEach(node -> awaitHandled(node + 1));

        for (String node : NODES) {
            close(node + 1);
            start(node, 2);
            awaitHandled(node + 2);
        }
        for (String node : NODES) {
            close(node + 2);
        }

        for (String key : BusyMember.KEYS) {
            for (String sender : senders.keySet()) {
                assertThat(handled(key, sender))
                        .as("what %s has handled of %s", key, sender)
                        .isEqualTo(IntStream.range(0, sentBySenderAndKey.get(sender + key))
                                .boxed()
                                .toList());
            }
        }
    }

    private void start(String node, int run) {
        String name = node + "@localhost";
        senders.put(
                node + run,
                SmallHeapJvm.start(main(), "-XX:TieredStopAtLevel=1", folder.toString(), name, node + run, address));
    }

    private void close(String sender) throws Exception {
        SmallHeapJvm jvm = senders.get(sender);
        jvm.send("close");
        for (String key : BusyMember.KEYS) {
            sentBySenderAndKey.put(sender + key, Integer.parseInt(jvm.awaitLine("sent " + key + " ")));
        }
        assertThat(jvm.output()
                        .lines()
                        .filter(line -> line.contains("FAILED") || line.contains(" kills "))
                        .limit(5))
                .as("the failures of %s", sender)
                .isEmpty();
    }

    private void awaitHandled(String sender) {
        await().atMost(Duration.ofSeconds(90))
                .pollInterval(Duration.ofMillis(300))
                .untilAsserted(() -> {
                    for (String key : BusyMember.KEYS) {
                        assertThat(handled(key, sender))
                                .as(() -> senders.get(sender).output())
                                .isNotEmpty();
                    }
                });
    }

    private List<Integer> handled(String key, String sender) throws IOException {
        Path journal = folder.resolve(key);
        return !Files.exists(journal)
                ? List.of()
                : Files.readAllLines(journal).stream()
                        .filter(line -> line.startsWith(sender + " "))
                        .map(line -> Integer.valueOf(line.substring(sender.length() + 1)))
                        .toList();
    }
}
