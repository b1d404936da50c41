package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.log.LogLevel;
import io.actorboot.log.SinkOptions;
import io.actorboot.testing.Puppet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** The lines that a node logs at the level TRACE. */
class TraceTest extends NetTestBase {

    private final List<String> lines = new CopyOnWriteArrayList<>();

    @BeforeEach
    void collect() {
        node.logs()
                .addSink(
                        "trace",
                        line -> lines.add(line.text()),
                        SinkOptions.defaults().withLevels(LogLevel.TRACE));
        echoOn(far);
    }

    private void spawnLinkRouteAndExit() {
        Puppet first = puppet(SpawnOptions.named("first"));
        Puppet second = puppet(SpawnOptions.named("second"));
        second.run(ctx -> ctx.link(first.ref));
        assertEchoes(node, far);
        CompletableFuture<ExitStatus> ended = node.whenExited(second.ref);
        node.kill(first.ref);
        within(ended);
    }

    @Test
    void eachSpawnExitLinkAndRemoteRouteIsLoggedWhileTheNodesLevelIsTrace() {
        node.logs().setLevel(LogLevel.TRACE);
        spawnLinkRouteAndExit();

        assertThat(String.join("\n", lines))
                .containsPattern("'first' .* is spawned by the node")
                .containsPattern("'second' .* links to ")
                .containsPattern("String from .* is routed to .*echo.* on " + far.name())
                .containsPattern("has ended with KILLED");

        node.logs().setLevel(LogLevel.DEBUG);
        lines.clear();
        spawnLinkRouteAndExit();
        assertThat(lines).isEmpty();
    }

    @Test
    void theLoggingSystemSwitchesItOnToo() {
        ch.qos.logback.classic.Logger logger =
                (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("io.actorboot.Trace");
        logger.setLevel(ch.qos.logback.classic.Level.TRACE);
        try {
            eventually(() -> {
                puppet();
                assertThat(lines).anyMatch(line -> line.contains("is spawned"));
            });
        } finally {
            logger.setLevel(null);
        }
    }
}
