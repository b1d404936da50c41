package io.actorboot.erlang.internal.epmd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.actorboot.ActorException;
import io.actorboot.NameTakenException;
import io.actorboot.erlang.internal.term.Printer;
import io.actorboot.erlang.internal.wire.Dialogue;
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

/** One node's dealings with port mappers. Its methods may block, and are not for the stack's thread. */
public final class Epmd {

    static final int REGISTER = 120;
    static final int REGISTERED = 118;
    static final int REGISTERED_NARROW = 121;
    static final int ASK_PORT = 122;
    static final int PORT = 119;
    static final int ASK_NAMES = 110;
    static final int VERSION = 6;

    private static final int HIDDEN = 72;
    private static final String LOOPBACK = "127.0.0.1";
    private static final Duration PAUSE = Duration.ofMillis(500);

    private final Sockets sockets;
    private final NodeSpi node;
    private final Logger log;
    private final int port;
    private final EpmdServer server;
    private volatile boolean isClosed;

    /** Belongs to the stack's thread. */
    private @Nullable Dialogue registration;

    public Epmd(Sockets sockets, NodeSpi node, Logger log, int port) {
        this.sockets = sockets;
        this.node = node;
        this.log = log;
        this.port = port;
        this.server = new EpmdServer(node.time(), port);
    }

    /**
     * The port of the node that has this name on a host. The future fails with an {@link ActorException} or an I/O
     * error.
     */
    public CompletableFuture<Integer> portOf(String name, String host) {
        return ask(
                host,
                Dialogue.message(ASK_PORT).put(name.getBytes(UTF_8)),
                (dialogue, result) -> dialogue.expectBytes(2, head -> {
                    if (head.get() != PORT) {
                        dialogue.fail("that is no epmd");
                    } else if (head.get() != 0) {
                        dialogue.fail("it knows no node called " + Printer.atom(name));
                    } else {
                        dialogue.expectBytes(Short.BYTES, answer -> {
                            dialogue.finish();
                            result.complete((int) answer.getChar());
                        });
                    }
                }));
    }

    private <T> CompletableFuture<T> ask(
            String host, ByteBuffer request, BiConsumer<Dialogue, CompletableFuture<T>> then) {
        return sockets.connect(host, port, null).thenCompose(pipe -> {
            CompletableFuture<T> result = new CompletableFuture<>();
            pipe.execute(() -> {
                Dialogue dialogue = new Dialogue(
                        pipe, Short.BYTES, node.time(), why -> result.completeExceptionally(new ActorException(why)));
                dialogue.say(request);
                then.accept(dialogue, result);
                dialogue.start();
            });
            return result;
        });
    }

    /**
     * Registers a node with this host's epmd, and again whenever that has gone. If none runs, this node serves as one.
     *
     * @param isPublic whether other hosts are to reach what it serves
     * @throws ActorException if it cannot, the first time
     */
    public void register(String name, int nodesPort, boolean isPublic) {
        Member member = new Member(name, nodesPort, isPublic);
        try {
            enter(member);
        } catch (CompletionException e) {
            if (!(e.getCause() instanceof ConnectException)) {
                throw explained(e);
            }
            serve(isPublic);
            try {
                enter(member);
            } catch (CompletionException again) {
                throw explained(again);
            }
        }
    }

    private ActorException explained(CompletionException failure) {
        Throwable cause = requireNonNullElse(failure.getCause(), failure);
        return cause instanceof NameTakenException taken
                ? taken
                : new ActorException(
                        "could not register with epmd at " + LOOPBACK + ":" + port + ": " + cause.getMessage(), cause);
    }

    private void serve(boolean isPublic) {
        try {
            sockets.listen(isPublic ? "0.0.0.0" : LOOPBACK, port, port, null, server::accept);
            log.info(
                    "No epmd runs at port {}, so this node serves as one{}",
                    port,
                    isPublic ? "" : ", on loopback only");
            if (!isPublic) {
                serveHostsName();
            }
        } catch (ActorException e) {
            log.debug("This node cannot serve as epmd. Another may have been first.", e);
        }
    }

    /** Erlang nodes are named after the host, which on Debian and Ubuntu is another loopback address. */
    private void serveHostsName() {
        try {
            InetAddress own = InetAddress.getLocalHost();
            if (own.isLoopbackAddress() && !own.getHostAddress().equals(LOOPBACK)) {
                sockets.listen(own.getHostAddress(), port, port, null, server::accept);
            }
        } catch (UnknownHostException | ActorException e) {
            log.debug("This node cannot serve as epmd under the host's name", e);
        }
    }

    private void enter(Member member) {
        ByteBuffer request = Dialogue.message(REGISTER)
                .putShort((short) member.port())
                .put((byte) HIDDEN)
                .put((byte) 0)
                .putShort((short) VERSION)
                .putShort((short) VERSION);
        Dialogue.putText(request, member.name()).putShort((short) 0);
        this.<Boolean>ask(
                        LOOPBACK,
                        request,
                        (dialogue, result) -> dialogue.expectBytes(2, head -> {
                            int kind = head.get();
                            if (kind != REGISTERED && kind != REGISTERED_NARROW) {
                                dialogue.fail("that is no epmd");
                            } else if (head.get() != 0) {
                                dialogue.finish();
                                result.completeExceptionally(new NameTakenException("epmd refuses the name "
                                        + Printer.atom(member.name()) + ": another node on this host has it"));
                            } else {
                                dialogue.expectBytes(kind == REGISTERED ? Integer.BYTES : Short.BYTES, creation -> {
                                    keep(dialogue, member);
                                    result.complete(true);
                                });
                            }
                        }))
                .join();
    }

    /** The name is this node's for as long as the link lasts. */
    private void keep(Dialogue dialogue, Member member) {
        registration = dialogue;
        dialogue.hold(why -> retry(member, ""));
        if (isClosed) {
            dialogue.finish();
        }
    }

    private void retry(Member member, String lastProblem) {
        node.time()
                .schedule(
                        PAUSE.toNanos(),
                        () -> node.execute(() -> {
                            if (isClosed) {
                                return;
                            }
                            try {
                                register(member.name(), member.port(), member.isPublic());
                                log.info("epmd had gone, and this node has registered again");
                            } catch (ActorException e) {
                                String problem = String.valueOf(e.getMessage());
                                if (!isClosed && !problem.equals(lastProblem)) {
                                    log.warn("Erlang nodes cannot find this one, which will keep trying: {}", problem);
                                }
                                retry(member, problem);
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

    private record Member(String name, int port, boolean isPublic) {}
}
