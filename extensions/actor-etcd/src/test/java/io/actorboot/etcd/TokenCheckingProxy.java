package io.actorboot.etcd;

import com.google.protobuf.ByteString;
import io.etcd.jetcd.api.KVGrpc;
import io.etcd.jetcd.api.RangeRequest;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.HandlerRegistry;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerMethodDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.MetadataUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes any etcd check the token of a lease's renewal, as etcd does from 3.5.28 and 3.6.9 on. It passes every gRPC call
 * on, and first tries a renewal's token on a read.
 */
final class TokenCheckingProxy extends HandlerRegistry implements AutoCloseable {

    private static final Metadata.Key<String> TOKEN = Metadata.Key.of("token", Metadata.ASCII_STRING_MARSHALLER);
    private static final MethodDescriptor.Marshaller<InputStream> BYTES = new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(InputStream value) {
            return value;
        }

        @Override
        public InputStream parse(InputStream stream) {
            try {
                return new ByteArrayInputStream(stream.readAllBytes());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    };

    final AtomicInteger refusedRenewals = new AtomicInteger();
    final AtomicInteger passedRenewals = new AtomicInteger();

    private final ManagedChannel etcd;
    private final Server server;

    TokenCheckingProxy(String url) throws IOException {
        etcd = NettyChannelBuilder.forAddress("127.0.0.1", URI.create(url).getPort())
                .usePlaintext()
                .build();
        server = NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
                .fallbackHandlerRegistry(this)
                .build()
                .start();
    }

    String url() {
        return "http://127.0.0.1:" + server.getPort();
    }

    @Override
    public ServerMethodDefinition<?, ?> lookupMethod(String name, String authority) {
        return ServerMethodDefinition.create(
                MethodDescriptor.newBuilder(BYTES, BYTES)
                        .setFullMethodName(name)
                        .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
                        .build(),
                this::start);
    }

    private ServerCall.Listener<InputStream> start(ServerCall<InputStream, InputStream> call, Metadata headers) {
        Metadata token = new Metadata();
        Optional.ofNullable(headers.get(TOKEN)).ifPresent(value -> token.put(TOKEN, value));
        if (call.getMethodDescriptor().getFullMethodName().endsWith("LeaseKeepAlive")) {
            try {
                KVGrpc.newBlockingStub(etcd)
                        .withInterceptors(MetadataUtils.newAttachHeadersInterceptor(token))
                        .range(RangeRequest.newBuilder()
                                .setKey(ByteString.copyFromUtf8("/actorboot/"))
                                .build());
                passedRenewals.incrementAndGet();
            } catch (StatusRuntimeException refusal) {
                refusedRenewals.incrementAndGet();
                call.close(refusal.getStatus(), new Metadata());
                return new ServerCall.Listener<>() {};
            }
        }
        return pass(call, token);
    }

    private ServerCall.Listener<InputStream> pass(ServerCall<InputStream, InputStream> call, Metadata token) {
        ClientCall<InputStream, InputStream> onward = etcd.newCall(call.getMethodDescriptor(), CallOptions.DEFAULT);
        call.sendHeaders(new Metadata());
        onward.start(
                new ClientCall.Listener<>() {
                    @Override
                    public void onMessage(InputStream message) {
                        call.sendMessage(message);
                    }

                    @Override
                    public void onClose(Status status, Metadata trailers) {
                        call.close(status, new Metadata());
                    }
                },
                token);
        onward.request(Integer.MAX_VALUE);
        call.request(Integer.MAX_VALUE);
        return new ServerCall.Listener<>() {
            @Override
            public void onMessage(InputStream message) {
                onward.sendMessage(message);
            }

            @Override
            public void onHalfClose() {
                onward.halfClose();
            }
        };
    }

    @Override
    public void close() {
        server.shutdownNow();
        etcd.shutdownNow();
    }
}
