package tsdu

// The TSDUs of open channels and talkgroups.
type (
	// UOCHSetup sets an open channel up.
	UOCHSetup struct {
		Priority   Priority
		CoverageID CoverageID
		Groups     []GroupID
	}
	// UOCHRelease releases an open channel.
	UOCHRelease struct {
		Priority   Priority
		CoverageID CoverageID
	}
	// DGroupList lists the group communications of the cell. Revision 0 is an empty list.
	DGroupList struct {
		Revision     uint8
		CSG, CSO, DC bool
		Mode, Index  uint8
		Runs         []GroupRun
	}
	// DGroupComposition lists the groups that make up a multiple group.
	DGroupComposition struct {
		GroupID GroupID
		Groups  []GroupID
	}
	// DAdditionalParticipants admits terminals to an open channel by name.
	DAdditionalParticipants struct {
		CoverageID   CoverageID
		Participants []Address
	}
	// DCrisisNotification announces a crisis open channel.
	DCrisisNotification struct {
		Calling      Address
		Organisation uint8
		CoverageID   CoverageID
		Groups       []GroupID
	}
	// UGroupActivation asks for a traffic channel to talk on.
	UGroupActivation struct {
		GroupID    GroupID
		CoverageID CoverageID
	}
	// DGroupActivation sends the participants to a traffic channel.
	DGroupActivation struct {
		Activation Activation
		GroupID    GroupID
		CoverageID CoverageID
		Channel    Channel
		Key        Key
		TTI        *TTI
	}
	// DGroupPaging calls the members of a group.
	DGroupPaging struct {
		Activation Activation
		GroupID    GroupID
		CoverageID CoverageID
		Key        Key
	}
	// DGroupReject refuses an activation.
	DGroupReject struct {
		Activation Activation
		GroupID    GroupID
		CoverageID CoverageID
		Cause      Cause
	}
	// DGroupIdle ends an activation.
	DGroupIdle struct{ Cause Cause }
	// DGroupEnd ends a group communication.
	DGroupEnd struct{ Cause Cause }
)

var groupKinds = []kind{
	{UOCHSetup{}, "U_OCH_SETUP", "51", CR, GroupCommunication, invented, "priority:4 #groups:4 coverage_id:8 groups:12"},
	{UOCHRelease{}, "U_OCH_RELEASE", "50", CR, GroupCommunication, invented, "priority:4 0:4 coverage_id:8"},
	{DGroupList{}, "D_GROUP_LIST", "92", DU, BroadcastService, published, "revision:3 0:2 csg:1 cso:1 dc:1 { revision!=0 mode:2 index:6 runs..0 }"},
	{DGroupComposition{}, "D_GROUP_COMPOSITION", "93", DU, BroadcastService, published, "group_id:12 #groups:4 groups:12"},
	{DAdditionalParticipants{}, "D_ADDITIONAL_PARTICIPANTS", "96", DU, BroadcastService, published, "coverage_id:8 participants"},
	{DCrisisNotification{}, "D_CRISIS_NOTIFICATION", "5D", DU, GroupCommunication, published, "calling organisation:8 coverage_id:8 0:8 #groups:4 groups:12"},
	{UGroupActivation{}, "U_GROUP_ACTIVATION", "8", DU, GroupCommunication, invented, "group_id:12 coverage_id:8"},
	{DGroupActivation{}, "D_GROUP_ACTIVATION", "55", DU, GroupCommunication, published, "activation group_id:12 coverage_id:8 0:4 channel key [ 0x05 tti ]"},
	{DGroupPaging{}, "D_GROUP_PAGING", "5B", DU, GroupCommunication, published, "activation group_id:12 coverage_id:8 key"},
	{DGroupReject{}, "D_GROUP_REJECT", "59", DU, GroupCommunication, invented, "activation group_id:12 coverage_id:8 0:8 cause:8"},
	{DGroupIdle{}, "D_GROUP_IDLE", "58", DU, GroupCommunication, published, "cause:8"},
	{DGroupEnd{}, "D_GROUP_END", "57", DU, GroupCommunication, published, "cause:8"},
}

func (UOCHSetup) tsdu()               {}
func (UOCHRelease) tsdu()             {}
func (DGroupList) tsdu()              {}
func (DGroupComposition) tsdu()       {}
func (DAdditionalParticipants) tsdu() {}
func (DCrisisNotification) tsdu()     {}
func (UGroupActivation) tsdu()        {}
func (DGroupActivation) tsdu()        {}
func (DGroupPaging) tsdu()            {}
func (DGroupReject) tsdu()            {}
func (DGroupIdle) tsdu()              {}
func (DGroupEnd) tsdu()               {}
