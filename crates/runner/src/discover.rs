//! Finds the drivers, by starting a worker for each and asking what answered.

use halfpixel_spec::{Device, DrawError, Image, Scene};

use crate::worker::{Failure, Worker};
use crate::{Control, Launch, all_at_once, routes};

/// What [`discover`] found.
#[derive(Default)]
#[non_exhaustive]
pub struct Discovery {
    /// The drivers that start, sorted by id.
    pub drivers: Vec<Driver>,
    /// Those that were looked for and do not.
    pub absent: Vec<Absent>,
}

/// A driver that does not start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Absent {
    /// Its id, or its backend's name if it never said.
    pub id: String,
    /// Why not.
    pub reason: String,
    /// What to do about it.
    pub cure: String,
    /// It is there, but crashed or hung.
    pub died: bool,
}

/// A driver that starts, with its worker running.
pub struct Driver {
    device: Device,
    /// The id that the device itself answers to, before any renaming.
    own_id: String,
    launch: Launch,
    pub(crate) batch_size: usize,
    pub(crate) worker: Option<Worker>,
}

impl Driver {
    /// What it says of itself.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// Draws one scene.
    pub fn draw(&mut self, scene: &Scene, control: Control<'_>) -> Result<Image, DrawError> {
        let reply = self.worker(control).and_then(|worker| {
            worker.send(&[scene]);
            worker.receive(control)
        });
        let lost = match reply.map(|mut reply| reply.pop()) {
            Ok(Some(Ok(image))) if image.fits(&scene.target) => return Ok(image),
            Ok(Some(Err(DrawError::Lost(why)))) => why,
            Ok(Some(Err(error))) => return Err(error),
            Ok(_) => "the worker answered with the wrong image".to_owned(),
            Err(failure) => failure.to_string(),
        };
        self.worker = None;
        Err(DrawError::Lost(lost))
    }

    /// The running worker, or a new one, checked to be on the same driver.
    pub(crate) fn worker(&mut self, control: Control<'_>) -> Result<&mut Worker, Failure> {
        let worker = match self.worker.take() {
            Some(worker) => worker,
            None => {
                let (worker, hello) = Worker::start(&self.launch, starting(control))?;
                match hello.device.map_err(Failure::Unstartable)? {
                    (device, _) if device.id == self.own_id => worker,
                    (device, _) => {
                        return Err(Failure::Unstartable(format!(
                            "{} answered instead",
                            device.id
                        )));
                    }
                }
            }
        };
        Ok(self.worker.insert(worker))
    }
}

/// Starting a driver may take longer than a short limit for one case.
fn starting(control: Control<'_>) -> Control<'_> {
    Control { timeout: control.timeout.max(Control::TIMEOUT / 4), ..control }
}

/// Finds the drivers called `wanted`, or all of them, among the machine's own and `configured`.
/// The `reference` model is found only when it is asked for.
pub fn discover(wanted: &[String], configured: &[Launch], control: Control<'_>) -> Discovery {
    let is_wanted = |id: &str| wanted.is_empty() || wanted.iter().any(|each| each == id);
    let is_configured =
        |id: &str| configured.iter().any(|launch| launch.name.as_deref() == Some(id));
    let known: Vec<_> = routes::known()
        .into_iter()
        .filter(|each| is_wanted(each.id) && !is_configured(each.id))
        .collect();
    let has_own_route = |id: &str| {
        is_configured(id)
            || known.iter().any(|each| each.id == id && !each.listed && each.launch.is_ok())
    };
    let may_list = |backend: &str| {
        wanted.is_empty()
            || wanted.iter().any(|id| id.starts_with(&format!("{backend}-")) && !has_own_route(id))
    };
    let mut search =
        Search { found: Discovery::default(), reasons: Vec::new(), control: starting(control) };

    let mut first: Vec<Route> = Vec::new();
    first.extend(
        configured
            .iter()
            .filter(|each| each.name.as_deref().is_some_and(is_wanted))
            .map(Route::configured),
    );
    first.extend(
        wanted.iter().filter(|id| *id == "reference").map(|id| Route::all(Launch::new(id))),
    );
    first.extend(
        routes::backends()
            .iter()
            .filter(|each| may_list(each))
            .map(|each| Route::all(Launch::new(each))),
    );
    first.extend(known.iter().filter(|each| !each.listed).filter_map(Route::known));
    search.follow(first);

    let mut second = Vec::new();
    if search.found.absent.iter().any(|absent| absent.id == "wgpu-vulkan") {
        second.extend(routes::vulkan_drivers_apart().into_iter().map(Route::all));
    }
    second.extend(
        known.iter().filter(|each| each.listed && !search.has(each.id)).filter_map(Route::known),
    );
    search.follow(second);

    for each in &known {
        let tried = [each.id, each.backend].into_iter().find_map(|label| search.reason(label));
        let reason = each.launch.as_ref().err().cloned().or(tried);
        search.missing(each.id, reason, &each.cure);
    }
    let named =
        configured.iter().filter_map(|launch| launch.name.as_deref()).filter(|id| is_wanted(id));
    named.for_each(|id| {
        search.missing(id, search.reason(id), "check its entry in the drivers file")
    });
    wanted.iter().for_each(|id| {
        search.missing(id, None, "`halfpixel drivers` lists the ids on this machine")
    });

    let mut found = search.found;
    found.drivers.retain(|driver| is_wanted(&driver.device.id));
    found.drivers.sort_by(|a, b| a.device.id.cmp(&b.device.id));
    found
}

/// One way to look for drivers.
struct Route {
    launch: Launch,
    /// The id that it should lead to, or its backend's name.
    label: String,
    /// Stop at the first device that is as expected.
    single: bool,
}

impl Route {
    fn all(launch: Launch) -> Self {
        Self { label: launch.backend.clone(), launch, single: false }
    }

    fn known(known: &routes::Known) -> Option<Self> {
        let launch = Launch { expect: Some(known.id.to_owned()), ..known.launch.clone().ok()? };
        Some(Self { launch, label: known.id.to_owned(), single: true })
    }

    fn configured(launch: &Launch) -> Self {
        Self {
            launch: launch.clone(),
            label: launch.name.clone().unwrap_or_default(),
            single: true,
        }
    }

    /// Tries each device of the backend in turn.
    fn walk(&self, control: Control<'_>) -> Vec<Result<Driver, Failure>> {
        let mut attempts: Vec<Result<Driver, Failure>> = Vec::new();
        let (mut index, mut count) = (0, 1);
        while index < count && !(self.single && attempts.iter().any(Result::is_ok)) {
            let launch = Launch { index, ..self.launch.clone() };
            attempts.push(Worker::start(&launch, control).and_then(|(mut worker, hello)| {
                count = hello.count.min(64);
                let (device, batch_size) =
                    hello.device.map_err(|why| Failure::Unstartable(worker.obituary(&why)))?;
                let expected = launch.expect.as_deref().unwrap_or_default().to_lowercase();
                if !device.id.contains(&expected) && !device.name.to_lowercase().contains(&expected)
                {
                    return Err(Failure::Unstartable(format!("{} answered instead", device.id)));
                }
                let (own_id, batch_size) = (device.id.clone(), batch_size.clamp(1, 256));
                Ok(Driver { device, own_id, launch, batch_size, worker: Some(worker) })
            }));
            index += 1;
        }
        attempts
    }
}

struct Search<'a> {
    found: Discovery,
    /// Why a route gave no driver, by its label.
    reasons: Vec<(String, String)>,
    control: Control<'a>,
}

impl Search<'_> {
    fn follow(&mut self, routes: Vec<Route>) {
        let control = self.control;
        for (attempts, route) in all_at_once(routes, |route| (route.walk(control), route)) {
            let mut seen = Vec::new();
            for attempt in attempts {
                match attempt {
                    Ok(mut driver) => {
                        // Two like devices on one route are two drivers. On two routes, they are one.
                        seen.push(driver.own_id.clone());
                        match (
                            &route.launch.name,
                            seen.iter().filter(|id| **id == driver.own_id).count(),
                        ) {
                            (Some(name), _) => driver.device.id = name.clone(),
                            (None, 1) => {}
                            (None, number) => driver.device.id += &format!("-{number}"),
                        }
                        if !self.has(&driver.device.id) {
                            self.found.drivers.push(driver);
                        }
                    }
                    Err(Failure::Died(reason) | Failure::Hung(reason)) => {
                        let cure =
                            "repair or remove the driver; the others run without it".to_owned();
                        if !self.found.absent.iter().any(|absent| absent.id == route.label) {
                            self.found.absent.push(Absent {
                                id: route.label.clone(),
                                reason,
                                cure,
                                died: true,
                            });
                        }
                    }
                    Err(failure) => self.reasons.push((route.label.clone(), failure.to_string())),
                }
            }
        }
    }

    fn has(&self, id: &str) -> bool {
        self.found.drivers.iter().any(|driver| driver.device.id == id)
    }

    fn reason(&self, label: &str) -> Option<String> {
        self.reasons.iter().find(|(each, _)| each == label).map(|(_, reason)| reason.clone())
    }

    /// Lists `id` as absent, unless it was found or is listed already.
    fn missing(&mut self, id: &str, reason: Option<String>, cure: &str) {
        if !self.has(id) && !self.found.absent.iter().any(|absent| absent.id == id) {
            let reason = reason.unwrap_or_else(|| "no device answers to this id".to_owned());
            self.found.absent.push(Absent {
                id: id.to_owned(),
                reason,
                cure: cure.to_owned(),
                died: false,
            });
        }
    }
}
