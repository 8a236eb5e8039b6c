"""The whole answer for one flight."""

from synth.core.result import Result
from synth.problems.simulate.flight import all_threads, open_flight
from synth.problems.simulate.parameters import SimulateParameters
from synth.problems.survey.answer import answer_mission
from synth.problems.survey.area import resolve_area
from synth.problems.survey.mission import resolve_mission


def answer_design(parameters: SimulateParameters, in_worker: bool) -> Result:
    mission = resolve_mission(parameters)
    area = resolve_area(parameters, mission)
    with open_flight(mission, len(area.places), 1 if in_worker else all_threads()) as flight:
        return answer_mission("simulate", parameters, mission, area, flight)
