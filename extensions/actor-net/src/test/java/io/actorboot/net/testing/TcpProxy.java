package io.actorboot.net.testing;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.function.IntSupplier;

/**
 * Forwards TCP to another loopback port. While it is cut, it forwards nothing, not even a close, like a failed switch.
 */
public final class TcpProxy implements AutoCloseable {

    /** The traffic that has been forwarded towards the target. */
    public final ByteArrayOutputStream recorded = new ByteArrayOutputStream();

    private final ServerSocket server;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private volatile CompletableFuture<Void> whole = CompletableFuture.completedFuture(null);

    public TcpProxy(int port, IntSupplier target) {
        this(
                () -> new ServerSocket(port, 50, InetAddress.getLoopbackAddress()),
                () -> new Socket(InetAddress.getLoopbackAddress(), target.getAsInt()));
    }

    public TcpProxy(Callable<ServerSocket> listen, Callable<Socket> dial) {
        try {
            server = listen.call();
        } catch (Exception e) {
            throw new AssertionError(e);
        }
        run(() -> {
            while (true) {
                Socket near = server.accept();
                sockets.add(near);
                run(() -> join(near, dial));
            }
        });
    }

    private Void join(Socket near, Callable<Socket> dial) throws Exception {
        whole.join();
        try (near;
                Socket other = dial.call()) {
            sockets.add(other);
            near.setTcpNoDelay(true);
            other.setTcpNoDelay(true);
            run(() -> pump(other, near, OutputStream.nullOutputStream()));
            return pump(near, other, recorded);
        }
    }

    private Void pump(Socket from, Socket to, OutputStream copy) throws IOException {
        try (to) {
            byte[] buffer = new byte[16_384];
            while (true) {
                int count = from.getInputStream().read(buffer);
                whole.join();
                if (count < 0) {
                    return null;
                }
                copy.write(buffer, 0, count);
                to.getOutputStream().write(buffer, 0, count);
            }
        }
    }

    /** A closed socket ends the task, so the failure needs no handling. */
    private static void run(Callable<Void> task) {
        Thread.ofPlatform().daemon().start(new FutureTask<>(task));
    }

    public int port() {
        return server.getLocalPort();
    }

    public void cut() {
        whole = new CompletableFuture<>();
    }

    public void heal() {
        whole.complete(null);
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        heal();
    }
}
