package io.actorboot.net.internal.socket;

import static java.util.Objects.requireNonNull;

import io.actorboot.net.internal.bytes.SafeText;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.Promise;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableChannel;

/** Binds and releases a port. Both methods block. */
final class PortBinding {

    private PortBinding() {}

    static Channel bind(
            InetSocketAddress unresolved, Function<InetSocketAddress, Mono<? extends DisposableChannel>> binder)
            throws IOException {
        String errorPrefix = "could not bind " + SocketRuntime.nameOf(unresolved) + ": ";
        try {
            return requireNonNull(binder.apply(SocketRuntime.resolve(unresolved))
                            .toFuture()
                            .join())
                    .channel();
        } catch (UnknownHostException e) {
            throw new IOException(errorPrefix + "the host is not known", e);
        } catch (CompletionException e) {
            throw new IOException(errorPrefix + SafeText.rootMessage(e), e.getCause());
        }
    }

    /** Returns when the port can be bound again. The operating system frees it only at the event loop's next select. */
    static void release(Channel channel) {
        EventLoop loop = channel.eventLoop();
        Promise<Boolean> freed = loop.newPromise();
        // The loop sets the timer itself, because a timer from another thread can run before the next select.
        var unused = channel.close().addListener(closed -> {
            var unusedTimer = loop.schedule(() -> freed.trySuccess(true), 1, TimeUnit.MILLISECONDS);
        });
        freed.awaitUninterruptibly(1_200);
    }
}
