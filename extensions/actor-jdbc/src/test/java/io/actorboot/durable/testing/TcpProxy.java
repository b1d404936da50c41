package io.actorboot.durable.testing;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.net.testing.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Stands between an application and its database, and breaks their connections when it is told to. */
public final class TcpProxy implements AutoCloseable {

    private final ServerSocket listener = new ServerSocket(Ports.free(), 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final AtomicReference<Pattern> cutAfter = new AtomicReference<>();
    private final CompletableFuture<Void> closed = new CompletableFuture<>();
    private final AtomicInteger cuts = new AtomicInteger();
    private final AtomicInteger roundTrips = new AtomicInteger();
    private final AtomicReference<Pattern> stallIn = new AtomicReference<>();
    private volatile boolean isDown;
    private volatile CompletableFuture<Void> thawed = CompletableFuture.completedFuture(null);

    public TcpProxy(int target) throws IOException {
        Thread.ofPlatform()
                .daemon()
                .start(() -> catchThrowable(() -> {
                    while (true) {
                        Socket client = listener.accept();
                        if (isDown || catchThrowable(() -> connect(client, new Socket("127.0.0.1", target))) != null) {
                            client.close();
                        }
                    }
                }));
    }

    private void connect(Socket client, Socket server) throws IOException {
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        sockets.addAll(List.of(client, server));
        AtomicBoolean dropsAnswer = new AtomicBoolean();
        AtomicBoolean wasAsked = new AtomicBoolean();
        copy(client, server, text -> {
            wasAsked.set(true);
            Pattern wanted = cutAfter.get();
            if (wanted != null && wanted.matcher(text.get()).find() && cutAfter.compareAndSet(wanted, null)) {
                dropsAnswer.set(true);
            }
            return true;
        });
        copy(server, client, text -> {
            roundTrips.addAndGet(wasAsked.getAndSet(false) ? 1 : 0);
            cuts.addAndGet(dropsAnswer.get() ? 1 : 0);
            return !dropsAnswer.get();
        });
    }

    private void copy(Socket from, Socket to, Predicate<Supplier<String>> passes) {
        Thread.ofPlatform().daemon().start(() -> {
            catchThrowable(() -> {
                try (from;
                        to) {
                    byte[] buffer = new byte[64 << 10];
                    for (int read; (read = from.getInputStream().read(buffer)) > 0; ) {
                        int length = read;
                        thawed.join();
                        if (!passes.test(() -> new String(buffer, 0, length, StandardCharsets.ISO_8859_1))) {
                            return;
                        }
                        Pattern wanted = stallIn.get();
                        boolean stalls = wanted != null
                                && wanted.matcher(new String(buffer, 0, length, StandardCharsets.ISO_8859_1))
                                        .find()
                                && stallIn.compareAndSet(wanted, null);
                        to.getOutputStream().write(buffer, 0, stalls ? length - 1 : length);
                        if (stalls) {
                            cuts.incrementAndGet();
                            closed.join();
                        }
                    }
                }
            });
            sockets.remove(from);
        });
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Lets the next request that matches through, and closes its connection in place of the answer. */
    public void cutAfter(String regex) {
        cutAfter.set(Pattern.compile(regex));
    }

    /** Keeps back the last byte of the next request that matches, and leaves its connection open, as a freeze would. */
    public void stallIn(String regex) {
        stallIn.set(Pattern.compile(regex));
    }

    /** Passes nothing on until the result is closed, and leaves the connections open. */
    public AutoCloseable freeze() {
        CompletableFuture<Void> end = new CompletableFuture<>();
        thawed = end;
        return () -> end.complete(null);
    }

    public int cuts() {
        return cuts.get();
    }

    public int roundTrips() {
        return roundTrips.get();
    }

    /** Closes all connections and refuses new ones, or accepts them again. */
    public void setDown(boolean down) {
        isDown = down;
        if (down) {
            sockets.forEach(socket -> catchThrowable(socket::close));
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        closed.complete(null);
        setDown(true);
    }
}
