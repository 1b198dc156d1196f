// The `packets` workload in ns-3, over UDP and IP: ns3-packets FILE SECONDS. The file holds the
// numbers of nodes and links, then each link's ends and weight.
#include <fstream>
#include <iostream>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>
#include <ns3/traffic-control-module.h>

using namespace ns3;

namespace
{
const uint16_t port = 9;
const uint32_t payload = 1000 - 8 - 20 - 2; // less the headers of UDP, IP and PPP
NodeContainer nodes;
Ptr<ExponentialRandomVariable> gaps;
Ptr<UniformRandomVariable> picks;
uint64_t hops, delivered;

void send(Ptr<Socket> socket)
{
    const uint32_t others = nodes.GetN() - 1;
    const uint32_t to = (socket->GetNode()->GetId() + picks->GetInteger(1, others)) % nodes.GetN();
    const Ipv4Address address = nodes.Get(to)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
    socket->SendTo(Create<Packet>(payload), 0, InetSocketAddress(address, port));
    Simulator::Schedule(Seconds(gaps->GetValue(0.1 / others, 0)), send, socket);
}

void receive(Ptr<Socket> socket)
{
    while (socket->Recv())
        delivered++;
}

void count_hop(Ptr<const Packet>)
{
    hops++;
}
} // namespace

int main(int argc, char **argv)
{
    std::ifstream file(argc == 3 ? argv[1] : "");
    uint32_t node_count, link_count;
    if (!(file >> node_count >> link_count))
        return 2;
    Config::SetDefault("ns3::Ipv4GlobalRouting::RandomEcmpRouting", BooleanValue(true));
    nodes.Create(node_count);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
    link.SetChannelAttribute("Delay", StringValue("1ms"));
    link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("100000p"));
    link.DisableFlowControl();
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.252");
    for (uint32_t a, b, weight; file >> a >> b >> weight; addresses.NewNetwork()) {
        const NetDeviceContainer ends = link.Install(nodes.Get(a), nodes.Get(b));
        addresses.Assign(ends);
        for (uint32_t i = 0; i < 2; i++)
            ends.Get(i)->TraceConnectWithoutContext("MacRx", MakeCallback(count_hop));
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    gaps = CreateObject<ExponentialRandomVariable>();
    picks = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < node_count; i++) {
        const Ptr<Socket> socket = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        socket->SetRecvCallback(MakeCallback(receive));
        Simulator::Schedule(Seconds(0), send, socket);
    }
    Simulator::Stop(Seconds(std::stod(argv[2])));
    Simulator::Run();
    Simulator::Destroy();
    std::cout << "delivered " << delivered << "\nhops " << double(hops) / double(delivered) << "\n";
}
