"""Arrays of PyTorch and CuPy on a GPU. The emulated device runs these tests with stand-ins."""

import gc

import clearway
import numpy as np
import pytest

pytestmark = pytest.mark.skipif(
    not clearway.system_info().cuda_devices, reason="there is no CUDA device"
)

# Some 50 ms, in which a batch that is out of order would run.
DELAY_CYCLES = 10**8


class Torch:
    def __init__(self):
        self.torch = pytest.importorskip("torch")
        if not self.torch.cuda.is_available():
            pytest.skip("this PyTorch has no CUDA")
        self.new_stream, self.use = self.torch.cuda.Stream, self.torch.cuda.stream

    def upload(self, values):
        return self.torch.tensor(values, device="cuda")

    def download(self, array):
        return array.cpu().numpy()

    def handle(self, stream):
        return stream.cuda_stream

    def delay(self):
        self.torch.cuda._sleep(DELAY_CYCLES)

    def capture(self, stream, work):
        graph = self.torch.cuda.CUDAGraph()
        with self.torch.cuda.graph(graph, stream=stream):
            result = work()
        return result, graph.replay


class CuPy:
    def __init__(self):
        self.cupy = pytest.importorskip("cupy")
        self.upload = self.cupy.asarray
        self.spin = self.cupy.RawKernel(
            'extern "C" __global__ void spin(long long cycles) {'
            "  for (const long long begin = clock64(); clock64() - begin < cycles;) {}"
            "}",
            "spin",
        )

    def new_stream(self):
        return self.cupy.cuda.Stream(non_blocking=True)

    def use(self, stream):
        return stream

    def download(self, array):
        return array.get()

    def handle(self, stream):
        return stream.ptr

    def delay(self):
        self.spin((1,), (1,), (np.int64(DELAY_CYCLES),))

    def capture(self, stream, work):
        with stream:
            # CuPy's pool then has the memory for the result, which this mode would not let it get.
            self.cupy.empty((1 << 20,), dtype=bool)
            stream.begin_capture(self.cupy.cuda.runtime.streamCaptureModeGlobal)
            try:
                result = work()
            finally:
                graph = stream.end_capture()
        return result, graph.launch


@pytest.fixture(params=[Torch, CuPy])
def gpu(request):
    return request.param()


@pytest.fixture
def space(scene):
    return clearway.ConfigurationSpace(scene, backend="cuda", effort="quick")


def positions(seed, count=2000):
    """They keep 1 cm from where the two balls touch. Also gives which of them are free."""
    random = np.random.default_rng(seed)
    free = random.random(count) < 0.5
    directions = random.normal(size=(count, 3))
    radii = np.where(free, random.uniform(0.41, 1, count), random.uniform(0.01, 0.39, count))
    return directions * (radii / np.linalg.norm(directions, axis=1))[:, None], free


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("turn", [[], [2.0], [0, 0.6, 0, 0.8]])
def test_poses_and_motions_get_flags_and_contacts(gpu, space, dtype, turn):
    points, free = positions(1, 300)
    poses = np.hstack([points, np.tile(turn, (len(points), 1))]).astype(dtype)
    assert gpu.download(space.are_free(gpu.upload(poses))).tolist() == free.tolist()

    # Each motion goes straight to the obstacle's centre.
    motions = np.stack([poses, poses], axis=1)
    motions[:, 1, :3] = 0
    contacts = space.first_contacts(gpu.upload(motions))
    radii = np.linalg.norm(points, axis=1)
    short = np.maximum(radii - 0.4, 0) - gpu.download(contacts["t"]) * radii
    assert short.min() > -1e-6 and short.max() < space.tolerance + 1e-6
    assert not gpu.download(contacts["obstacle"]).any()
    assert not gpu.download(contacts["gripper_part"]).any()


def test_contacts_have_the_fields_of_those_on_the_host(gpu, scene):
    scene.obstacles.append(clearway.Part("second", clearway.Sphere(0.1), position=[0.8, 0, 0]))
    space = clearway.ConfigurationSpace(scene, backend="cuda", effort="quick")
    contacts = space.first_contacts(gpu.upload(np.array([[0.8, 0, 0], [0, 0.8, 0], [0, 0, 2]])))
    assert {name: gpu.download(field).tolist() for name, field in contacts.items()} == {
        "t": [0, 1, 0],
        "obstacle": [1, -1, -2],
        "gripper_part": [0, -1, -1],
    }


@pytest.mark.parametrize("is_prepared", [False, True])
def test_a_batch_follows_the_current_stream(gpu, space, is_prepared):
    workspace = space.prepare_device(512) if is_prepared else None
    (first, _), (second, free) = positions(1), positions(2)
    stream = gpu.new_stream()
    with gpu.use(stream):
        points, later = gpu.upload(first), gpu.upload(second)
        gpu.download(space.are_free(points, workspace=workspace))
    for _ in range(3):
        gpu.delay()
    with gpu.use(stream):
        gpu.delay()
        points[...] = later
        assert gpu.download(space.are_free(points, workspace=workspace)).tolist() == free.tolist()


@pytest.mark.parametrize("is_default", [False, True])
def test_another_stream_waits_for_the_current_one_and_is_waited_for(gpu, space, is_default):
    (first, _), (second, free) = positions(3), positions(4)
    current, other = gpu.new_stream(), gpu.new_stream()
    handle = 0 if is_default else gpu.handle(other)
    with gpu.use(current):
        points, later = gpu.upload(first), gpu.upload(second)
        gpu.download(space.are_free(points, stream=handle))
        gpu.delay()
        points[...] = later
        assert gpu.download(space.are_free(points, stream=handle)).tolist() == free.tolist()

    # A temporary input is reused as soon as the call has ended.
    gpu.delay()
    with gpu.use(other):
        gpu.delay()
    with gpu.use(current):
        flags = space.are_free(gpu.upload(second), stream=handle)
        gpu.upload(first)
        assert gpu.download(flags).tolist() == free.tolist()


def test_a_graph_reads_new_points_and_survives_the_end_of_spaces(gpu, scene):
    spaces = [clearway.ConfigurationSpace(scene, backend="cuda", effort="quick") for _ in range(2)]
    workspaces = [space.prepare_device(512) for space in spaces]
    stream = gpu.new_stream()
    with gpu.use(stream):
        points = gpu.upload(positions(5)[0])
        gpu.download(spaces[1].are_free(points))

    def work():
        del spaces[1], workspaces[1]
        gc.collect()
        return spaces.pop().are_free(points, workspace=workspaces.pop())

    flags, replay = gpu.capture(stream, work)
    for seed in (6, 7):
        clearway.ConfigurationSpace(scene, backend="cuda", effort="quick").prepare_device(512)
        values, free = positions(seed)
        with gpu.use(stream):
            points[...] = gpu.upload(values)
            replay()
            assert gpu.download(flags).tolist() == free.tolist()


def test_an_empty_batch_has_no_answers(gpu, space):
    points = gpu.upload(np.zeros((0, 3)))
    assert space.are_free(points).shape == space.first_contacts(points)["obstacle"].shape == (0,)


def test_bad_input_is_refused(gpu, scene, space):
    with pytest.raises(ValueError, match="shape"):
        space.are_free(gpu.upload(np.zeros((4, 2))))
    with pytest.raises(TypeError, match="float32 or float64"):
        space.are_free(gpu.upload(np.zeros((4, 3), int)))
    with pytest.raises(TypeError, match="contiguous"):
        space.are_free(gpu.upload(np.zeros((4, 4)))[:, :3])
    workspace = clearway.ConfigurationSpace(scene, backend="cuda", effort="quick").prepare_device(8)
    with pytest.raises(clearway.Error, match="prepared by another space"):
        space.are_free(gpu.upload(np.zeros((4, 3))), workspace=workspace)
    with pytest.raises(TypeError, match="only points that are on a GPU"):
        space.are_free(np.zeros((4, 3)), workspace=workspace)


def test_a_tensor_may_need_its_gradient(space):
    gpu, (points, free) = Torch(), positions(8)
    tensor = gpu.torch.tensor(points, device="cuda", requires_grad=True)
    assert gpu.download(space.are_free(tensor)).tolist() == free.tolist()


@pytest.fixture
def slider():
    """A ball of radius 0.1 slides along z, and an image lies at the origin and looks that way."""
    links = [clearway.Link("base"), clearway.Link("ball", [clearway.Sphere(0.1)])]
    joint = clearway.Joint("z", "prismatic", "base", "ball", axis=[0, 0, 1], min=-1, max=1)
    wall = clearway.DepthImage(np.full((6, 8), 0.8), fx=4, fy=4, cx=3.5, cy=2.5)
    robot = clearway.Robot(clearway.RobotDescription(links, [joint], tool="ball"))
    return clearway.RobotSpace(robot, clearway.Scene(obstacles=[clearway.Part("camera", wall)]))


def test_a_robot_gets_flags_contacts_and_gradients(gpu, slider):
    states = np.array([[0.2], [0.75], [0.5]], np.float32)
    assert gpu.download(slider.are_free(gpu.upload(states))).tolist() == [True, False, True]
    contacts = slider.first_contacts(gpu.upload(np.array([[[0.0], [1]], [[0], [-2]]])))
    assert gpu.download(contacts["t"]) == pytest.approx([0.7, 0.5], abs=1e-3)
    assert gpu.download(contacts["obstacle"]).tolist() == [0, -2]
    assert gpu.download(contacts["link"]).tolist() == [1, -1]
    on_gpu = map(gpu.download, slider.distances(gpu.upload(states), limit=0.4))
    for distances, gradients in (on_gpu, slider.distances(states, limit=0.4)):
        assert distances == pytest.approx([0.4, 0, 0.2], abs=1e-3)
        assert gradients == pytest.approx(np.array([[0], [0], [-1]]), abs=1e-3)
    with pytest.raises(ValueError, match="w of 1"):
        slider.are_free(gpu.upload(np.zeros((2, 3))))


def test_a_graph_takes_a_frame_and_then_answers(gpu, slider):
    workspace = slider.prepare_device(16)
    states = gpu.upload(np.array([[0.2], [0.5], [0.75]]))
    depths = gpu.upload(np.full((6, 8), 0.4, np.float32))

    def work():
        workspace.set_frame("camera", depths, scale=1)
        return slider.are_free(states, workspace=workspace)

    stream = gpu.new_stream()
    free, replay = gpu.capture(stream, work)
    with gpu.use(stream):
        replay()
        assert gpu.download(free).tolist() == [True, False, False]
    # Every pixel lies within this distance of the ball, so none is left.
    seen = gpu.upload(np.array([0.5]))
    workspace.set_frame("camera", depths, scale=1, ignore=["robot"], seen_at=seen, ignore_within=1)
    assert gpu.download(slider.are_free(states, workspace=workspace)).all()
    with pytest.raises(TypeError, match="PyTorch's or CuPy's"):
        workspace.set_frame("camera", np.ones((6, 8)), scale=1)

    image = clearway.DepthImage(depths, fx=4, fy=4, cx=3.5, cy=2.5)
    copied = clearway.RobotSpace(slider.robot, clearway.Scene(obstacles=[image]))
    assert copied.distance([0]) == pytest.approx(0.3, abs=1e-3)
