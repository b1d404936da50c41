package io.actorboot.cli.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorRef;
import io.actorboot.Cancellable;
import io.actorboot.ExitStatus;
import io.actorboot.cluster.ClusterSpec;
import io.actorboot.io.Connected;
import io.actorboot.io.ConnectionInfo;
import io.actorboot.io.Disconnected;
import io.actorboot.io.TextReceived;
import io.actorboot.net.LocalAddress;
import io.actorboot.net.TcpListener;
import io.actorboot.net.spi.RegistryMessage;
import io.actorboot.net.spi.RegistryMessage.Hello;
import io.actorboot.spi.cluster.Store;
import java.net.InetSocketAddress;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns the connections. It checks each one's first line, and passes the rest on to the book of its cluster. */
final class Reception implements Actor {

    static final String NAME = "reception";
    static final String LOGGER = "io.actorboot.Registry";

    private static final Logger LOG = LoggerFactory.getLogger(LOGGER);
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final int REFUSALS_LOGGED = 10;

    private final TcpListener listener;
    private final byte[] token;
    private final long started = System.nanoTime();
    private final Map<ActorRef, Stranger> strangers = new HashMap<>();
    private final Map<ActorRef, ActorRef> booksByConnection = new HashMap<>();
    private final Map<String, Shelved> books = new HashMap<>();
    private Config config;
    private int refusals;

    Reception(TcpListener listener, String token, Config config) {
        this.listener = listener;
        this.token = token.getBytes(UTF_8);
        this.config = config;
    }

    @Override
    public void onStart(ActorContext ctx) {
        InetSocketAddress at = ctx.spawnMeta(listener).call(new LocalAddress());
        LOG.info("The registry listens at {}:{}", at.getHostString(), at.getPort());
    }

    @Override
    public void onMessage(ActorContext ctx, Object message) {
        switch (message) {
            case Connected(ActorRef connection, ConnectionInfo info) ->
                strangers.put(
                        connection, new Stranger(info, ctx.sendAfter(PATIENCE, ctx.self(), new Overdue(connection))));
            case TextReceived line -> heard(ctx, line.connection(), line.text());
            case Disconnected end -> forget(end.connection());
            case Overdue(ActorRef connection) -> {
                if (strangers.containsKey(connection)) {
                    refuse(ctx, connection, "it has not said who it is");
                }
            }
            case Config changed -> {
                config = changed;
                books.values().forEach(shelved -> shelved.book().send(changed));
            }
            case Book.Empty(String cluster, long arrivals) -> {
                Shelved shelved = books.get(cluster);
                if (shelved != null
                        && shelved.book().equals(ctx.sender())
                        && shelved.arrivals() == arrivals) { // and none is on its way to it
                    books.remove(cluster);
                    ctx.unlink(shelved.book());
                    ctx.node().exit(shelved.book(), ExitStatus.SHUTDOWN);
                }
            }
            case CountRefusals count -> {
                if (refusals > REFUSALS_LOGGED) {
                    LOG.warn("{} more connections have been refused", refusals - REFUSALS_LOGGED);
                }
                refusals = 0;
            }
            default -> ctx.unhandled();
        }
    }

    private void heard(ActorContext ctx, ActorRef connection, String line) {
        ActorRef book = booksByConnection.get(connection);
        try {
            if (book != null) {
                book.send(new Book.Said(connection, RegistryMessage.parse(line)));
            } else if (strangers.containsKey(connection)) {
                admit(ctx, connection, checked(RegistryMessage.parse(line)));
            }
        } catch (IllegalArgumentException e) {
            refuse(ctx, connection, String.valueOf(e.getMessage()));
        }
    }

    private Hello checked(RegistryMessage first) {
        if (!(first instanceof Hello hello)
                || !MessageDigest.isEqual(hello.token().getBytes(UTF_8), token)) {
            throw new IllegalArgumentException("the token is wrong");
        }
        if (hello.format() != RegistryMessage.FORMAT) {
            throw new IllegalArgumentException(
                    "the node has a later format than " + RegistryMessage.FORMAT + ". Upgrade the registry");
        }
        if (!hello.node().matches("[^@\\p{Cc}]{1,255}@[^@\\p{Cc}]{1,255}")) {
            throw new IllegalArgumentException("that is not a node's name");
        }
        var unused = ClusterSpec.named(hello.cluster());
        Store.Lease.check(Duration.ofSeconds(Math.clamp(hello.ttl(), 0, Integer.MAX_VALUE)));
        return hello;
    }

    private void admit(ActorContext ctx, ActorRef connection, Hello hello) {
        forget(connection);
        Shelved before = books.get(hello.cluster());
        ActorRef book = before != null ? before.book() : open(ctx, hello.cluster(), config);
        books.put(hello.cluster(), new Shelved(book, before == null ? 1 : before.arrivals() + 1));
        booksByConnection.put(connection, book);
        book.send(
                new Book.Arrived(connection, hello.node(), hello.ttl(), Duration.ofNanos(System.nanoTime() - started)));
    }

    /** Linked both ways: whichever crashes, all connections close, and so all nodes register again. */
    private static ActorRef open(ActorContext ctx, String cluster, Config present) {
        ActorRef reception = ctx.self();
        ActorRef book = ctx.spawn(() -> new Book(cluster, present, reception));
        ctx.link(book);
        return book;
    }

    private void refuse(ActorContext ctx, ActorRef connection, String reason) {
        Stranger stranger = strangers.get(connection);
        if (++refusals == 1) {
            ctx.sendAfter(Duration.ofSeconds(10), ctx.self(), new CountRefusals());
        }
        if (refusals <= REFUSALS_LOGGED) {
            LOG.warn(
                    "{} is refused: {}",
                    stranger == null
                            ? "A node"
                            : "The client at "
                                    + stranger.info()
                                            .remoteAddress()
                                            .map(at -> at.getHostString() + ":" + at.getPort())
                                            .orElse("an unknown address"),
                    reason);
        }
        forget(connection);
        connection.send(new RegistryMessage.Refused(reason).toLine());
        ctx.node().exit(connection, ExitStatus.NORMAL);
    }

    private void forget(ActorRef connection) {
        Stranger stranger = strangers.remove(connection);
        if (stranger != null) {
            stranger.timer().cancel();
        }
        ActorRef book = booksByConnection.remove(connection);
        if (book != null) {
            book.send(new Book.Left(connection));
        }
    }

    private record Stranger(ConnectionInfo info, Cancellable timer) {}

    private record Shelved(ActorRef book, long arrivals) {}

    private record Overdue(ActorRef connection) {}

    private record CountRefusals() {}
}
