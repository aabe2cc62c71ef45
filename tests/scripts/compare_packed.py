"""Usage: python tests/scripts/compare_packed.py [lprolog] [elpi] [teyjus]

Packs each result of the library for the core logic alone, and the machine's proof for its policy. Each must
be accepted by the kernel and the engines named, be refused for a wrong goal, and unpack to text that checks.
The kernel refuses before an engine is asked, so each engine is also given the wrong goal directly.
Sizes are compared with the smaller of the two forms that `pack` writes without a policy.
"""

import sys
from statistics import median

from support import carrying

import lf
import translate
from lf.api.running import run
from lf.api.signature import loaded
from translate.confirm.programs import questions_for
from translate.engines.choice import find_engine
from translate.engines.engine import REJECT, Limits


def faults_of(policy, packed, goal, wrong, engines):
    data = packed.text.encode()
    for via in ["kernel", *engines]:
        if not (verdict := translate.accept(policy, goal, data, via=via)):
            yield f"{via} does not accept it: {verdict.diagnostics[0]}"
        if translate.accept(policy, wrong, data, via=via).status != "refused":
            yield f"{via} does not refuse a wrong goal"
    false = carrying.past_the_kernel(carrying.received(policy, goal, packed.text), policy)
    for engine in (find_engine(via, Limits()) for via in engines):
        if list(engine.rulings(*questions_for(false, engine.dialect)))[-1].verdict != REJECT:
            yield f"{engine.title} by itself does not refuse a wrong goal"
    text = policy.unpack(data)
    whole = lf.loads("\n".join([*(source.text for source in loaded(policy).sources), text]))
    if whole.diagnostics or not policy.accept(goal, text.encode()):
        yield "its unpacked text does not check"


def main(engines):
    core, library = carrying.load(carrying.CORE), carrying.load(carrying.LIBRARY)
    policy, packer = carrying.load(carrying.MACHINE_POLICY), translate.Packer()
    example = translate.pack_for(policy, carrying.load(carrying.MACHINE), "sums_safe")
    faults = [
        f"sums_safe: {each}" for each in faults_of(policy, example, carrying.SAFE, carrying.UNSAFE, engines)
    ]
    sizes = {"nodes": [], "bytes": []}
    for name, (goal, wrong) in carrying.goals_of(library).items():
        packed = translate.pack_for(core, library, name)
        faults += [f"{name}: {each}" for each in faults_of(core, packed, goal, wrong, engines)]
        forms = [packer.pack(library.kernel_constant(name), expand=expand) for expand in (False, True)]
        sizes["nodes"].append((packed.size, min(form.size for form in forms)))
        sizes["bytes"].append((len(packed.text.encode()), min(len(form.goal) for form in forms)))
    for unit, pairs in sizes.items():
        ratios, (new, old) = [new / old for new, old in pairs], zip(*pairs, strict=True)
        print(
            f"{unit}: medians {median(new)} and {median(old)}, sums {sum(new):,} and {sum(old):,};", end=" "
        )
        print(f"the median ratio is {median(ratios):.2f}, and the greatest {max(ratios):.2f}")
    print(*faults, f"{len(ratios)} results and the example: {len(faults)} faults", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(run(lambda: main(sys.argv[1:])))
