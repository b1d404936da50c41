package io.actorboot.net.testing.faults;

import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.net.testing.Programs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Network namespaces of a test's own, joined by a bridge in one more. Nothing leads out of them. */
public final class Hosts implements AutoCloseable {

    private final String ip = Programs.find("ip", "/usr/sbin").toString();
    private final String nft = Programs.find("nft", "/usr/sbin").toString();
    private final String stem = "actorboot-" + ProcessHandle.current().pid() + "-";
    private final List<String> made = new ArrayList<>();

    void create(int count) {
        String hub = stem + "hub";
        Throwable refusal = catchThrowable(() -> add(hub));
        Programs.require(refusal == null, "network namespaces need root: " + refusal);
        ip("-n " + hub + " link add switch up type bridge");
        for (int host = 1; host <= count; host++) {
            String own = stem + host;
            add(own);
            ip("-n " + hub + " link add port" + host + " type veth peer name eth0 netns " + own);
            ip("-n " + hub + " link set port" + host + " master switch up");
            ip("-n " + own + " address add " + address(host) + "/24 dev eth0");
            ip("-n " + own + " link set eth0 up");
            ip("-n " + own + " link set lo up");
        }
    }

    private void add(String namespace) {
        ip("netns add " + namespace);
        made.add(namespace);
    }

    private void ip(String arguments) {
        Programs.run(List.of((ip + " " + arguments).split(" ")));
    }

    public static String address(int host) {
        return "192.0.2." + host;
    }

    /** Returns the launcher that runs a command on a host without forking another process. */
    public List<String> launcher(int host) {
        return List.of(ip, "netns", "exec", stem + host);
    }

    /** Has a host drop the packets that match, such as {@code tcp dport 2379}. */
    void drop(int host, String incoming, String outgoing) {
        nft(host, """
                add table ip cut
                add chain ip cut incoming { type filter hook input priority 0; }
                add chain ip cut outgoing { type filter hook output priority 0; }
                add rule ip cut incoming %s drop
                add rule ip cut outgoing %s drop
                """.formatted(incoming, outgoing).replace('\n', ';'));
    }

    void heal(int host) {
        nft(host, "delete table ip cut");
    }

    private void nft(int host, String script) {
        Programs.run(
                Stream.concat(launcher(host).stream(), Stream.of(nft, script)).toList());
    }

    @Override
    public void close() {
        made.forEach(namespace -> ip("netns delete " + namespace));
    }
}
