package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.internal.bytes.Texts;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableChannel;

/** Takes and frees a port. Both block. */
final class Binding {

    private Binding() {}

    static Channel await(InetSocketAddress named, Function<InetSocketAddress, Mono<? extends DisposableChannel>> bind)
            throws IOException {
        String failed = "could not bind " + SocketRuntime.nameOf(named) + ": ";
        try {
            return requireNonNull(
                            bind.apply(SocketRuntime.resolve(named)).toFuture().join())
                    .channel();
        } catch (UnknownHostException e) {
            throw new IOException(failed + "the host is not known", e);
        } catch (CompletionException e) {
            throw new IOException(failed + Texts.of(e), e.getCause());
        }
    }

    /** Returns when a successor can have the port. The system frees it only at the event loop's next select. */
    static void release(Channel channel) {
        if (channel.close().awaitUninterruptibly(1_000)) {
            channel.eventLoop().schedule(() -> {}, 1, TimeUnit.MILLISECONDS).awaitUninterruptibly(200);
        }
    }
}
