package io.actorboot.erlang.internal.epmd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.NameTakenException;
import io.actorboot.erlang.internal.term.TermPrinter;
import io.actorboot.erlang.internal.wire.SetupChannel;
import io.actorboot.net.spi.Sockets;
import io.actorboot.spi.NodeSpi;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Looks up other nodes in epmd, Erlang's port mapper, and keeps this node registered there. If no epmd runs on this
 * host, the class starts an {@link EpmdServer}.
 *
 * <p>The methods may block, so they must not be called on the stack's thread.
 */
public final class Epmd {

    static final int REGISTER_REQUEST = 120;
    static final int REGISTER_RESPONSE = 118;
    static final int REGISTER_RESPONSE_16_BIT = 121;
    static final int PORT_REQUEST = 122;
    static final int PORT_RESPONSE = 119;
    static final int NAMES_REQUEST = 110;
    static final int VERSION = 6;

    private static final int HIDDEN_NODE = 72;
    private static final String LOOPBACK = "127.0.0.1";
    private static final Duration RETRY_DELAY = Duration.ofMillis(500);

    private final Sockets sockets;
    private final NodeSpi node;
    private final Logger log;
    private final int port;
    private final EpmdServer server;
    private volatile boolean isClosed;

    /** The connection that keeps this node registered. Used only on the stack's thread. */
    private @Nullable SetupChannel registration;

    public Epmd(Sockets sockets, NodeSpi node, Logger log, int port) {
        this.sockets = sockets;
        this.node = node;
        this.log = log;
        this.port = port;
        this.server = new EpmdServer(node.time(), port);
    }

    /**
     * Asks a host's epmd for the port of the named node. The future fails with an {@link ActorException} or an I/O
     * error.
     */
    public CompletableFuture<Integer> portOf(String name, String host) {
        return sendRequest(
                host,
                SetupChannel.newMessage(PORT_REQUEST).put(name.getBytes(UTF_8)),
                (channel, result) -> channel.expectBytes(2, head -> {
                    if (head.get() != PORT_RESPONSE) {
                        channel.fail("that is no epmd");
                    } else if (head.get() != 0) {
                        channel.fail("it knows no node called " + TermPrinter.atom(name));
                    } else {
                        channel.expectBytes(Short.BYTES, answer -> {
                            channel.finish();
                            result.complete((int) answer.getChar());
                        });
                    }
                }));
    }

    private <T> CompletableFuture<T> sendRequest(
            String host, ByteBuffer request, BiConsumer<SetupChannel, CompletableFuture<T>> readResponse) {
        return sockets.connect(host, port, null).thenCompose(pipe -> {
            CompletableFuture<T> result = new CompletableFuture<>();
            pipe.execute(() -> {
                SetupChannel channel = new SetupChannel(
                        pipe, Short.BYTES, node.time(), why -> result.completeExceptionally(new ActorException(why)));
                channel.send(request);
                readResponse.accept(channel, result);
                channel.start();
            });
            return result;
        });
    }

    /**
     * Registers this node with the local epmd, and registers it again whenever the connection to epmd is lost. If no
     * epmd runs, this node serves as the host's epmd.
     *
     * @param isPublic whether other hosts must be able to reach the epmd that this node may start
     * @throws ActorException if the first registration fails
     */
    public void register(String name, int nodePort, boolean isPublic) {
        NodeListing listing = new NodeListing(name, nodePort, isPublic);
        try {
            sendRegistration(listing);
        } catch (CompletionException e) {
            if (!(e.getCause() instanceof ConnectException)) {
                throw registrationFailure(e);
            }
            startServer(isPublic);
            try {
                sendRegistration(listing);
            } catch (CompletionException again) {
                throw registrationFailure(again);
            }
        }
    }

    private ActorException registrationFailure(CompletionException failure) {
        Throwable cause = requireNonNullElse(failure.getCause(), failure);
        return cause instanceof NameTakenException taken
                ? taken
                : new ActorException(
                        "could not register with epmd at " + LOOPBACK + ":" + port + ": " + cause.getMessage(), cause);
    }

    private void startServer(boolean isPublic) {
        try {
            sockets.listen(isPublic ? "0.0.0.0" : LOOPBACK, port, port, null, server::accept);
            log.info(
                    "No epmd runs at port {}, so this node serves as one{}",
                    port,
                    isPublic ? "" : ", on loopback only");
            if (!isPublic) {
                listenOnHostNameAddress();
            }
        } catch (ActorException e) {
            log.debug("This node cannot serve as epmd. Another may have been first.", e);
        }
    }

    /**
     * Erlang nodes are named after the host, and on Debian and Ubuntu the host name resolves to a second loopback
     * address.
     */
    private void listenOnHostNameAddress() {
        try {
            InetAddress own = InetAddress.getLocalHost();
            if (own.isLoopbackAddress() && !own.getHostAddress().equals(LOOPBACK)) {
                sockets.listen(own.getHostAddress(), port, port, null, server::accept);
            }
        } catch (UnknownHostException | ActorException e) {
            log.debug("This node cannot serve as epmd under the host's name", e);
        }
    }

    private void sendRegistration(NodeListing listing) {
        ByteBuffer request = SetupChannel.newMessage(REGISTER_REQUEST)
                .putShort((short) listing.port())
                .put((byte) HIDDEN_NODE)
                .put((byte) 0)
                .putShort((short) VERSION)
                .putShort((short) VERSION);
        SetupChannel.putText(request, listing.name()).putShort((short) 0);
        this.<Boolean>sendRequest(
                        LOOPBACK,
                        request,
                        (channel, result) -> channel.expectBytes(2, head -> {
                            int kind = head.get();
                            if (kind != REGISTER_RESPONSE && kind != REGISTER_RESPONSE_16_BIT) {
                                channel.fail("that is no epmd");
                            } else if (head.get() != 0) {
                                channel.finish();
                                result.completeExceptionally(new NameTakenException("epmd refuses the name "
                                        + TermPrinter.atom(listing.name()) + ": another node on this host has it"));
                            } else {
                                channel.expectBytes(
                                        kind == REGISTER_RESPONSE ? Integer.BYTES : Short.BYTES, creation -> {
                                            keepRegistered(channel, listing);
                                            result.complete(true);
                                        });
                            }
                        }))
                .join();
    }

    /** Keeps the connection open, because epmd holds a registration only as long as its connection lasts. */
    private void keepRegistered(SetupChannel channel, NodeListing listing) {
        registration = channel;
        channel.keepOpen(why -> scheduleReregistration(listing, ""));
        if (isClosed) {
            channel.finish();
        }
    }

    private void scheduleReregistration(NodeListing listing, String lastProblem) {
        node.time()
                .schedule(
                        RETRY_DELAY.toNanos(),
                        () -> node.execute(() -> {
                            if (isClosed) {
                                return;
                            }
                            try {
                                register(listing.name(), listing.port(), listing.isPublic());
                                log.info("epmd had gone, and this node has registered again");
                            } catch (ActorException e) {
                                String problem = String.valueOf(e.getMessage());
                                if (!isClosed && !problem.equals(lastProblem)) {
                                    log.warn("Erlang nodes cannot find this one, which will keep trying: {}", problem);
                                }
                                scheduleReregistration(listing, problem);
                            }
                        }));
    }

    public void close() {
        isClosed = true;
        sockets.serial().execute(() -> {
            if (registration != null) {
                registration.finish();
            }
            server.close();
        });
    }

    private record NodeListing(String name, int port, boolean isPublic) {}
}
