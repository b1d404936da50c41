package io.actorboot.etcd.proof;

import io.actorboot.ActorNode;
import io.actorboot.etcd.Etcd;
import io.actorboot.etcd.testing.EtcdServer;
import io.actorboot.net.testing.faults.FaultsSuite;
import io.actorboot.net.testing.faults.Hosts;
import io.actorboot.net.testing.faults.Member;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FaultsIT extends FaultsSuite {

    private final List<EtcdServer> etcd = new ArrayList<>();

    @Override
    protected void startCoordinator() {
        if (etcd.isEmpty()) {
            etcd.add(EtcdServer.alone(folder, "http://127.0.0.1"));
        }
        etcd.getFirst().start();
    }

    @Override
    protected void startCoordinator(Hosts on, int memberCount) {
        String all = IntStream.rangeClosed(1, memberCount)
                .mapToObj(host -> "e" + host + "=http://" + Hosts.address(host) + ":2380")
                .collect(Collectors.joining(","));
        for (int host = 1; host <= memberCount; host++) {
            String url = "http://" + Hosts.address(host);
            etcd.add(new EtcdServer(
                    on.launcher(host),
                    folder.resolve("e" + host),
                    url + ":" + coordinatorPort(),
                    List.of(
                            "--name=e" + host,
                            "--listen-peer-urls=" + url + ":2380",
                            "--initial-advertise-peer-urls=" + url + ":2380",
                            "--initial-cluster=" + all)));
            etcd.getLast().launch();
        }
        etcd.forEach(EtcdServer::awaitReady);
    }

    @Override
    protected void crashCoordinator() {
        etcd.forEach(EtcdServer::close);
    }

    @Override
    protected void closeCoordinator() {
        crashCoordinator();
    }

    @Override
    protected int coordinatorPort() {
        return 2379;
    }

    @Override
    protected Class<?> main() {
        return Node.class;
    }

    @Override
    protected List<String> addresses() {
        return etcd.stream().map(EtcdServer::url).toList();
    }

    @Test
    void theNodesAreRolledFromTheFirstReleaseToThisOneAndBackAndNoCallFails() throws Exception {
        String released = FirstRelease.classPath(folder.resolve("release"));

        assertRollsWithNoFailure(released, System.getProperty("java.class.path"), released);
    }

    public static final class Node {
        public static void main(String[] args) throws Exception {
            Etcd etcd = Etcd.at(Arrays.copyOfRange(args, 3, args.length))
                    .withLeaseTtl(Duration.ofSeconds(Long.parseLong(args[2])));
            try (ActorNode node = Member.builder(args[1], etcd).start()) {
                Member.run(Path.of(args[0]), node, List.of());
            }
        }
    }
}
