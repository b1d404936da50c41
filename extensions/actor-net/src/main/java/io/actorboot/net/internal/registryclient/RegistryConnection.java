package io.actorboot.net.internal.registryclient;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.net.spi.RegistryMessage;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;

/** One connection to the central registry. One thread reads from it, and any thread may send or close. */
final class RegistryConnection {

    private static final int CONNECT_TIMEOUT_MILLIS = 3_000;
    private static final int WELCOME_TIMEOUT_MILLIS = 10_000;
    private static final int MAX_LINE_BYTES = 1 << 26;

    private final RegistrySettings settings;

    /** The TCP socket underneath TLS. Closing this socket never waits for the other side. */
    private final Socket socket = new Socket();

    private final BlockingQueue<byte[]> outbound = new LinkedBlockingQueue<>();
    private InputStream in = InputStream.nullInputStream();

    RegistryConnection(RegistrySettings settings) {
        this.settings = settings;
    }

    /** Connects, and blocks until the registry has accepted the node. */
    RegistryMessage.Welcome open(RegistryMessage.Hello hello) throws IOException {
        socket.connect(new InetSocketAddress(settings.host(), settings.port()), CONNECT_TIMEOUT_MILLIS);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(WELCOME_TIMEOUT_MILLIS);
        SSLSocket secure = (SSLSocket)
                settings.tls().get().getSocketFactory().createSocket(socket, settings.host(), settings.port(), true);
        SSLParameters parameters = secure.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secure.setSSLParameters(parameters);
        OutputStream out = secure.getOutputStream();
        out.write(hello.toLine());
        in = new BufferedInputStream(secure.getInputStream());
        if (!(read() instanceof RegistryMessage.Welcome welcome)) {
            throw new IOException("that is no registry");
        }
        socket.setSoTimeout((int) settings.leaseTtl().toMillis());
        Thread.ofPlatform().daemon().name("actor-registry-out-" + hello.node()).start(() -> writeLoop(out));
        return welcome;
    }

    RegistryMessage read() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0 || line.size() >= MAX_LINE_BYTES) {
                throw new IOException(next < 0 ? "it has closed the connection" : "it has sent a line of over 64 MB");
            }
            line.write(next);
        }
        RegistryMessage message = RegistryMessage.parse(line.toString(UTF_8));
        if (message instanceof RegistryMessage.Refused(String reason)) {
            throw new IOException(reason);
        }
        return message;
    }

    /**
     * Queues a line. Each line holds the node's complete state and replaces the earlier lines. The oldest lines can
     * therefore be dropped, so a registry that does not read cannot exhaust memory.
     */
    void send(byte[] line) {
        while (outbound.size() > 100) {
            var unused = outbound.poll();
        }
        outbound.add(line);
    }

    /**
     * Writes the queued lines. It also pings at a fixed rate, because a ping is the only message that is always
     * answered.
     */
    private void writeLoop(OutputStream out) {
        long pingInterval = settings.leaseTtl().toNanos() / 3;
        long nextPing = System.nanoTime() + pingInterval;
        try {
            while (!socket.isClosed()) {
                byte[] line = outbound.poll(nextPing - System.nanoTime(), TimeUnit.NANOSECONDS);
                if (line == null) {
                    nextPing = System.nanoTime() + pingInterval;
                }
                out.write(line != null ? line : new RegistryMessage.Ping().toLine());
            }
        } catch (IOException | InterruptedException | VirtualMachineError e) {
            close(); // this also makes the reading thread fail
        }
    }

    void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            outbound.add(new byte[0]); // wakes the writer
        }
    }
}
