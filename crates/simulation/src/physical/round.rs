//! One round of reports: what arrives, and what each device spends.

use m2m_system_model::{DeviceEnergy, Spending};

use super::topology::Topology;

/// Radiated and received powers span more than single precision does.
pub fn milliwatts(dbm: f32) -> f64 {
    libm::exp2(f64::from(dbm) * (std::f64::consts::LOG2_10 / 10.0))
}

/// Means over the fading and the schedule. The lists are by device.
pub struct Round {
    /// The probability of success in one attempt.
    pub chance: Vec<f64>,
    /// The probability that its own payload reaches a base station.
    pub delivery: Vec<f64>,
    /// Its time on the air, over all its attempts.
    pub airtime_s: Vec<f64>,
    /// By node, the same for all its children.
    pub cell_airtime_s: Vec<f64>,
    /// What sending costs it, in mJ.
    sending: Vec<Spending>,
}

/// What the rounds of one network share.
pub struct Traffic<'a> {
    pub network: &'a Topology,
    pub radiated_mw: Vec<f64>,
    forwarded_share: f64,
}

impl<'a> Traffic<'a> {
    pub fn new(network: &'a Topology, forwarded_share: f64) -> Self {
        let radiated_mw = network.links.iter().map(|link| milliwatts(link.radiated_dbm)).collect();
        Self { network, radiated_mw, forwarded_share }
    }

    /// The mean size of each device's packet, in payloads, if its hop has this probability of success.
    pub fn volumes(&self, success: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut volumes = vec![1.0; self.network.load.len()];
        for (device, link) in self.network.links.iter().enumerate() {
            volumes[device] *=
                if self.network.aggregates(device) { self.forwarded_share } else { 1.0 };
            volumes[link.parent as usize] += success(device) * volumes[device];
        }
        volumes
    }

    pub fn round(&self, energy: &DeviceEnergy, chance: Vec<f64>) -> Round {
        let network = self.network;
        let hops: Vec<_> = chance.iter().map(|&chance| energy.retried(chance)).collect();
        let success: Vec<f64> = hops.iter().map(|hop| hop.success).collect();
        let (volumes, devices) = (self.volumes(|device| success[device]), network.devices());
        let mut round = Round {
            chance,
            delivery: network.along_paths(&success, 1.0, |hop, onward| hop * onward),
            airtime_s: Vec::with_capacity(devices),
            cell_airtime_s: vec![0.0; network.load.len()],
            sending: Vec::with_capacity(devices),
        };
        for (device, hop) in hops.iter().enumerate() {
            let packet_s = energy.airtime_s(volumes[device]);
            let attempt =
                energy.attempt(packet_s, self.radiated_mw[device], network.cell_load(device));
            round.sending.push(attempt.times(hop.attempts));
            round.airtime_s.push(hop.attempts * packet_s);
            round.cell_airtime_s[network.links[device].parent as usize] += hop.attempts * packet_s;
        }
        round
    }
}

impl Round {
    /// A device's mean power, in mW.
    pub fn power(&self, energy: &DeviceEnergy, device: usize) -> Spending {
        energy.mean_power(self.sending[device] + energy.reception(self.cell_airtime_s[device]))
    }

    /// What the round costs at both ends of every link, base stations included, in mJ.
    pub fn total_mj(&self, energy: &DeviceEnergy) -> f64 {
        self.sending.iter().map(Spending::total).sum::<f64>()
            + energy.reception(self.airtime_s.iter().sum()).total()
    }

    /// When reports are spread out, each device's probability of being on the air. A cell that
    /// does not fit the interval is on the air all the time.
    pub fn activity(&self, network: &Topology, energy: &DeviceEnergy) -> Vec<f32> {
        let cell_s = network.links.iter().map(|link| self.cell_airtime_s[link.parent as usize]);
        self.airtime_s
            .iter()
            .zip(cell_s)
            .map(|(own, cell)| (own / cell.max(energy.interval_s)) as f32)
            .collect()
    }
}
