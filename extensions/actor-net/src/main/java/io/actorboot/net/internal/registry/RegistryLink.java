package io.actorboot.net.internal.registry;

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

/** One connection to the registry. One thread reads it, and any may send or close. */
final class RegistryLink {

    private static final int CONNECT_MILLIS = 3_000;
    private static final int WELCOME_MILLIS = 10_000;
    private static final int LONGEST_LINE = 1 << 26;

    private final RegistrySettings settings;

    /** Closing this one, below the TLS, never waits for the other side. */
    private final Socket socket = new Socket();

    private final BlockingQueue<byte[]> outbox = new LinkedBlockingQueue<>();
    private InputStream in = InputStream.nullInputStream();

    RegistryLink(RegistrySettings settings) {
        this.settings = settings;
    }

    /** Blocks until the registry has let the node in. */
    RegistryMessage.Welcome open(RegistryMessage.Hello hello) throws IOException {
        socket.connect(new InetSocketAddress(settings.host(), settings.port()), CONNECT_MILLIS);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(WELCOME_MILLIS);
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
        Thread.ofPlatform().daemon().name("actor-registry-out-" + hello.node()).start(() -> write(out));
        return welcome;
    }

    RegistryMessage read() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0 || line.size() >= LONGEST_LINE) {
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

    /** Each line has all that the ones before had. So a registry that does not read costs no memory: the oldest go. */
    void send(byte[] line) {
        while (outbox.size() > 100) {
            var unused = outbox.poll();
        }
        outbox.add(line);
    }

    /** It pings at a steady pace whatever else it writes, since only a ping is sure to be answered. */
    private void write(OutputStream out) {
        long pause = settings.leaseTtl().toNanos() / 3;
        long nextPing = System.nanoTime() + pause;
        try {
            while (!socket.isClosed()) {
                byte[] line = outbox.poll(nextPing - System.nanoTime(), TimeUnit.NANOSECONDS);
                if (line == null) {
                    nextPing = System.nanoTime() + pause;
                }
                out.write(line != null ? line : new RegistryMessage.Ping().toLine());
            }
        } catch (IOException | InterruptedException e) {
            close(); // and so the reader fails too
        }
    }

    void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            outbox.add(new byte[0]); // wakes the writer
        }
    }
}
