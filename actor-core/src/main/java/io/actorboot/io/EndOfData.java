package io.actorboot.io;

/**
 * A message that closes only the writing side of a connection. Send it to an {@link ExternalProgram} to close the
 * program's standard input, or to a TCP connection to tell the other end that no more data will come. Everything that
 * was sent earlier is written first, and the connection continues to read.
 *
 * <p>A WebSocket cannot be half closed, and neither can a connection with a TLS version before 1.3. In these cases, the
 * other end closes its side too.
 */
public record EndOfData() {}
