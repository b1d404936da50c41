package io.actorboot.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import io.actorboot.net.testing.TcpProxy;
import io.actorboot.remote.BadMessageException;
import io.actorboot.remote.Compression;
import io.actorboot.remote.Flag;
import io.actorboot.testing.Gate;
import io.actorboot.testing.Puppet;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CompressionTest extends NetTestBase {

    @ParameterizedTest
    @CsvSource({"LZ4, 1", "LZ4, 9", "ZLIB, 1", "GZIP, 9"})
    void aNodeCompressesFromTheThreshold(Compression.Algorithm algorithm, int level) {
        startWith(spec -> spec.withCompression(Compression.of(algorithm).withLevel(level)));
        Puppet echo = target();

        assertThat(bytesFor(() -> echo.ref.call("a".repeat(1_000), String.class)))
                .isGreaterThan(1_000);
        assertThat(bytesFor(() -> assertThat(echo.ref.call("a".repeat(1 << 20), String.class))
                        .isEqualTo("a".repeat(1 << 20))))
                .isLessThan(20_000);
    }

    @Test
    void aProcessCanHaveItsOwnCompression() {
        Puppet echo = target();
        Puppet sender = puppet();
        Runnable call = () -> sender.run(ctx -> echo.ref.call("a".repeat(100_000), String.class));

        assertThat(bytesFor(call)).isGreaterThan(100_000);
        sender.run(ctx -> ctx.remoteSends().compress(Compression.of(Compression.Algorithm.LZ4)));
        assertThat(bytesFor(call)).isLessThan(2_000);
    }

    @Test
    void theOptionsOfASpawnOnEitherNodeSetTheCompressionAndTheSendPriority() {
        startWith(spec -> spec.withFlags(Nets.with(Flag.SPAWN)));
        SpawnOptions options = SpawnOptions.defaults()
                .withCompression(
                        Compression.of(Compression.Algorithm.ZLIB).withLevel(9).withThreshold(5))
                .withSendPriority(MessagePriority.HIGH);
        Puppet echo = target();
        Puppet sender = puppet(options);

        assertThat(bytesFor(() -> sender.run(ctx -> echo.ref.call("a".repeat(100_000), String.class))))
                .isLessThan(2_000);

        node.registerFactory("puppet", Puppet::new);
        node.network().allowSpawn("puppet");
        sender.ref = node.ref(
                far.network().node(node.name()).spawn("puppet", options).address());
        assertThat(bytesFor(() -> sender.run(ctx -> echo.ref.call("a".repeat(100_000), String.class))))
                .isLessThan(2_000);
        Puppet receiver = puppet();
        Gate gate = block(receiver.ref);
        receiver.ref.send("normal");
        sender.run(ctx -> receiver.ref.send("high"));
        gate.open();
        assertThat(receiver.seen()).containsExactly("high", "normal");
    }

    private long bytesFor(Runnable call) {
        long before = Nets.connection(far, node).bytesIn();
        call.run();
        return Nets.connection(far, node).bytesIn() - before;
    }

    @ParameterizedTest
    @EnumSource(names = {"NONE", "ZLIB"})
    void theReceiversLimitHoldsAlsoForWhatWasQueuedBeforeTheSenderKnewIt(Compression.Algorithm algorithm) {
        ActorNode sender = another(Nets.spec().withCompression(Compression.of(algorithm)));
        ActorNode small = another(Nets.spec().withMaxMessageSize(1 << 16));
        echoOn(small);
        TcpProxy proxy = proxy(sender, small);
        ActorRef echo = sender.ref("echo", small.name());

        proxy.cut();
        CompletableFuture<Object> early = echo.callAsync(new byte[1 << 20], Object.class);
        proxy.heal();

        assertThat(failureOf(early))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("over the limit of 65536");
        assertThatThrownBy(() -> echo.send(new byte[1 << 17]))
                .isInstanceOf(BadMessageException.class)
                .hasMessageContaining("65536");
        assertEchoes(sender, small);
    }
}
